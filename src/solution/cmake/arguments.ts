import type { Argument, Command } from "../../syntax/cmake/ast.js";
import type { State } from "./state.js";
import { splitList } from "./values.js";

const escapes: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", ";": "\\;", "\n": "" };

/** Fills in `${...}`, `$CACHE{...}` and `$ENV{...}`, from the inside out, and reads the escapes. */
export function expandText(state: State, text: string): string {
  if (!/[$\\]/.test(text)) return text;
  const simple = /^([^$\\]*)\$\{(\w+)\}([^$\\]*)$/.exec(text);
  if (simple === null) return expandNested(state, text);
  const value = `${simple[1] ?? ""}${state.get(simple[2] ?? "") ?? ""}${simple[3] ?? ""}`;
  state.context.budget.handle(value.length);
  return value;
}

function expandNested(state: State, text: string): string {
  const open: { opener: string; before: string }[] = [];
  let done = "";
  for (const piece of text.match(/\\[^]|\$(?:ENV|CACHE)?\{|[^\\$}]+|[^]/g) ?? []) {
    const reference = piece === "}" ? open.pop() : undefined;
    if (reference !== undefined) {
      done = reference.before + (lookUp(state, reference.opener, done) ?? "");
    } else if (piece.startsWith("\\")) {
      done += escapes[piece.slice(1)] ?? piece.slice(1);
    } else if (piece.startsWith("$") && piece.length > 1) {
      open.push({ opener: piece, before: done });
      done = "";
    } else {
      done += piece;
    }
  }
  state.context.budget.handle(done.length);
  return open.length === 0 ? done : state.unknown();
}

function lookUp(state: State, opener: string, name: string): string | undefined {
  if (opener === "${") return state.get(name);
  if (opener === "$ENV{") return state.stored(`ENV{${name}}`) ?? state.unknown();
  return state.cache.get(name) ?? state.context.defines.get(name) ?? state.fromOutside(name);
}

/** The texts that one argument gives: an unquoted one is a list. */
export function expandArgument(state: State, { kind, text }: Argument): string[] {
  if (kind === "bracket") return [text];
  const value = expandText(state, text);
  return kind === "quoted" ? [value] : splitList(value);
}

/** For each command, what its arguments with no reference give. That is the same in every pass. */
const prepared = new WeakMap<readonly Argument[], { pieces: (string | Argument)[]; isConstant: boolean }>();

export function expandAll(state: State, args: readonly Argument[]): readonly string[] {
  let known = prepared.get(args);
  if (known === undefined) {
    const pieces = args.flatMap<string | Argument>((it) => (it.text.includes("$") ? it : expandArgument(state, it)));
    prepared.set(args, (known = { pieces, isConstant: pieces.every((it) => typeof it === "string") }));
  }
  if (known.isConstant) return known.pieces as string[];
  return known.pieces.flatMap((it) => (typeof it === "string" ? it : expandArgument(state, it)));
}

/** A macro's body with its parameters put in, which happens before anything else is expanded. */
export function substitute(state: State, body: readonly Command[], values: ReadonlyMap<string, string>): Command[] {
  const inArgument = (argument: Argument): Argument => {
    if (argument.kind === "bracket" || !argument.text.includes("${")) return argument;
    const text = argument.text.replace(/\$\{([^${}]*)\}/g, (all, name: string) => {
      const value = values.get(name) ?? all;
      state.context.budget.handle(value.length);
      return value;
    });
    return { kind: argument.kind, text };
  };
  const inCommand = (command: Command): Command => {
    state.context.budget.step();
    return {
      ...command,
      args: command.args.map(inArgument),
      ...(command.body && { body: command.body.map(inCommand) }),
      ...(command.otherwise && { otherwise: inCommand(command.otherwise) }),
    };
  };
  return body.map(inCommand);
}
