// The flags of `nk-ts run`, which a bundle has too.
import { type Command, InvalidArgumentError } from "commander";
import { collect } from "../flags.js";

export interface RunFlags {
  readonly bootArg?: Readonly<Record<string, string>>;
  readonly auditLog?: string;
  readonly record?: string;
  readonly stdin?: readonly string[];
  /** In milliseconds, as is `timeout`. */
  readonly hangTimeout?: number;
  readonly timeout?: number;
  readonly confine?: boolean;
  readonly inspect?: string;
}

const maxSeconds = 2_000_000;

function collectBootArgument(value: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, text = ""] = /^([^=:}\s]+)(?:=([^]*))?$/.exec(value) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Expected NAME=VALUE.");
  return { ...earlier, [name]: text };
}

function parseSeconds(value: string): number {
  if (/^\d+(?:\.\d+)?$/.test(value) && Number(value) <= maxSeconds) return Math.ceil(Number(value) * 1000);
  throw new InvalidArgumentError(`Expected a number of seconds, at most ${maxSeconds}.`);
}

export function withRunFlags(command: Command): Command {
  return command
    .option("--confine", "run each task in a sandbox, whose only way out is the kernel")
    .option("--inspect <task>", "make this task wait for a debugger on the loopback interface")
    .option("--boot-arg <name=value>", "set a value for ${BOOTARG:name}; repeatable", collectBootArgument)
    .option("--audit-log <file>", "append audit records to this file as JSON lines, not to standard error")
    .option("--record <file>", "write each kind of event that is granted to this file, as JSON lines")
    .option("--stdin <task>", "give standard input only to this task; repeatable", collect)
    .option(
      "--hang-timeout <seconds>",
      "how long a task may block its event loop; 0 is no limit (default: 5)",
      parseSeconds,
    )
    .option("--timeout <seconds>", "fail if the run takes longer than this", parseSeconds);
}
