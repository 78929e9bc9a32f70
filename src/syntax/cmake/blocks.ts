import { limits } from "../../source/limits.js";
import type { Command, Script } from "./ast.js";

const opener = /^(?:if|foreach|while|function|macro|block)$/;

/** Puts the commands between `if` and `endif`, and the like, into the command that opens them. */
export function nestBlocks(commands: readonly Command[]): Script {
  const top: Command[] = [];
  const open: { readonly head: Command; arm: Command }[] = [];
  for (const command of commands) {
    const { name, span } = command;
    const block = open.at(-1);
    if (name === "else" || name === "elseif") {
      if (block?.head.name !== "if" || block.arm.name === "else") return { problem: `\`${name}\` has no \`if\``, span };
      command.body = [];
      block.arm = block.arm.otherwise = command;
    } else if (name.startsWith("end") && opener.test(name.slice(3))) {
      if (open.pop()?.head.name !== name.slice(3)) return { problem: `\`${name}\` has no \`${name.slice(3)}\``, span };
    } else {
      (block?.arm.body ?? top).push(command);
      if (!opener.test(name)) continue;
      command.body = [];
      if (open.push({ head: command, arm: command }) > limits.nesting) {
        return { problem: `blocks are nested more than ${limits.nesting} deep`, span };
      }
    }
  }
  const head = open.at(-1)?.head;
  return head === undefined ? top : { problem: `\`${head.name}\` has no \`end${head.name}\``, span: head.span };
}
