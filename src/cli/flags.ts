import { type Command, InvalidArgumentError, Option } from "commander";
import { warningCodes } from "../diagnostics/catalogue.js";
import type { Options } from "../solution/options.js";
import { showProgress } from "./terminal.js";

export type Definitions = Record<string, string | true>;

/** The flags of every command that reads descriptions. */
export interface SourceFlags {
  readonly includeDir?: string[];
  readonly define?: Definitions;
  readonly external?: string[];
  readonly strict?: boolean;
  readonly allow?: string[];
  readonly config: boolean;
  readonly solution?: string;
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function collectList(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(",").map((item) => item.trim())];
}

export function collectDefinition(value: string, earlier: Definitions = {}): Definitions {
  // A type, as on CMake's command line, is no part of the name.
  const [, name, text] = /^([^=\s]+?)(?::(?:BOOL|STRING|PATH|FILEPATH|INTERNAL))?(?:=([^]*))?$/.exec(value) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Expected NAME=VALUE.");
  return { ...earlier, [name]: text ?? true };
}

function collectWarningCodes(value: string, earlier: readonly string[] = []): string[] {
  const codes = collectList(value, earlier);
  if (codes.every((code) => warningCodes().includes(code))) return codes;
  throw new InvalidArgumentError(`The codes of warnings are ${warningCodes().join(", ")}.`);
}

export function withSourceFlags(command: Command): Command {
  return command
    .option("-I, --include-dir <dir>", "look for descriptions in this folder; repeatable", collect)
    .option("-D, --define <name=value>", "set a template variable or a CMake option; repeatable", collectDefinition)
    .option("--external <name>", "take a name with no description as opaque; `name.*` covers a namespace", collectList)
    .option("--strict", "make an opaque name an error")
    .option("--allow <code>", "switch off a warning; repeatable", collectWarningCodes)
    .option("--no-config", "do not read nk.config.yaml");
}

/** For a command that works on solutions, and not on single files. */
export function withSolutionFlags(command: Command): Command {
  return withSourceFlags(command).option("--solution <name>", "work on this solution; `nk-ts solutions` lists them");
}

/** `--format`, for a command that prints `what`. */
export function formatOption(what: string, formats: readonly string[] = ["text", "json"]): Option {
  return new Option("--format <format>", `how to print ${what}`).choices(formats).default(formats[0]);
}

export function importExtensionOption(): Option {
  return new Option("--import-extension <extension>", "how generated files name each other")
    .choices(["js", "ts", "none"])
    .default("js");
}

export function dependencyFileOption(): Option {
  return new Option("--dep-file <file>", "write a Make rule that lists the inputs");
}

export function optionsOf({ includeDir, define, external, strict, allow, config, solution }: SourceFlags): Options {
  return {
    includeDirs: includeDir,
    variables: define,
    externals: external,
    strict,
    allow,
    useConfig: config,
    solution,
    onProgress: showProgress,
  };
}
