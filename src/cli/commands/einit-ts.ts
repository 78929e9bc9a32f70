import type { Command } from "commander";
import { dependencyFileOption, optionsOf, type SourceFlags, withSourceFlags } from "../flags.js";
import { createProgram } from "../program.js";
import { deliver } from "../write.js";

interface Flags extends SourceFlags {
  readonly outFile?: string;
  readonly depFile?: string;
}

export function einitGenerator(): Command {
  return withSourceFlags(createProgram("einit-ts", "Generate the initializing program from an init description."))
    .argument("<file>", "the init description, such as init.yaml")
    .option("-o, --out-file <file>", "the file to write (default: standard output)")
    .addOption(dependencyFileOption())
    .action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const { outFile, depFile } = flags;
  if (depFile !== undefined && outFile === undefined) command.error("error: --dep-file needs --out-file");
  const { generateEinit } = await import("../../operations/generate-einit.js");
  deliver(generateEinit(file, { ...optionsOf(flags), outFile, dependencyFile: depFile }), outFile === undefined);
}
