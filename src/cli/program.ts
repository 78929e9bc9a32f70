import { Command, CommanderError } from "commander";
import { printable } from "../runtime/printable.js";
import { guardStreams } from "./streams.js";
import { version } from "./version.generated.js";

export const ExitStatus = { success: 0, failure: 1, usage: 2 } as const;

export function createProgram(name: string, description: string): Command {
  return new Command(name).description(description).version(version, "--version", "print the version").exitOverride();
}

export function setExitStatus(succeeded: boolean): void {
  process.exitCode = succeeded ? ExitStatus.success : ExitStatus.failure;
}

/** Runs a command line. Whatever goes wrong, the user gets one line and a status, never a stack trace. */
export async function runProgram(program: Command): Promise<void> {
  guardStreams((problem) => {
    process.stderr.write(`${program.name()}: error: ${problem}\n`);
    // The command may set its own status after this.
    process.once("exit", (status) => (process.exitCode = status || ExitStatus.failure));
  });
  // Node would end with status 0 if the command waited for something that can never come.
  const onStall = (): void => {
    process.exitCode = ExitStatus.failure;
    process.stderr.write(`${program.name()}: internal error: the command stopped before its end\n`);
  };
  process.once("beforeExit", onStall);
  try {
    await program.parseAsync();
  } catch (failure) {
    if (failure instanceof CommanderError) {
      process.exitCode = failure.exitCode === 0 ? ExitStatus.success : ExitStatus.usage;
      return;
    }
    process.exitCode = ExitStatus.failure;
    if (process.env.NK_TS_DEBUG !== undefined) throw failure;
    const message = printable(failure instanceof Error ? failure.message : String(failure));
    process.stderr.write(`${program.name()}: internal error: ${message} (set NK_TS_DEBUG=1 to see where)\n`);
  } finally {
    process.off("beforeExit", onStall);
  }
}
