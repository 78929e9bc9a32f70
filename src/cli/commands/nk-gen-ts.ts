import { type Command, Option } from "commander";
import type { ImportExtension } from "../../emit/generated-file.js";
import type { TraceDetail, TransportPart } from "../../emit/transport/options.js";
import { collectList, importExtensionOption, optionsOf, type SourceFlags, withSourceFlags } from "../flags.js";
import { createProgram } from "../program.js";
import { deliver } from "../write.js";

const selections = {
  types: "types",
  interface: "messages",
  endpoints: "messages",
  client: "client",
  server: "server",
} as const;

interface Flags extends SourceFlags, Partial<Record<keyof typeof selections, boolean>> {
  readonly output: string;
  readonly deprecatedNoExtendedErrors?: boolean;
  readonly traceClientIpc?: TraceDetail;
  readonly traceServerIpc?: TraceDetail;
  readonly ipcTraceMethodFilter?: string[];
  readonly importExtension: ImportExtension;
}

export function transportGenerator(): Command {
  const trace = (side: string): Option =>
    new Option(`--trace-${side}-ipc <detail>`, `make the ${side}'s code print its messages`).choices([
      "headers",
      "dump",
    ]);
  return withSourceFlags(createProgram("nk-gen-ts", "Generate transport code from IDL, CDL and EDL files."))
    .argument("<file...>", "the descriptions; code is also generated for all that they use")
    .option("-o, --output <dir>", "the folder to write to", ".")
    .option("--types", "only types and constants")
    .option("--interface", "types and message codecs")
    .option("--endpoints", "types, message codecs and RIIDs")
    .option("--client", "what a client needs")
    .option("--server", "what a server needs")
    .addOption(
      new Option("--extended-errors", "allow error parameters of any type (the default)").conflicts(
        "deprecatedNoExtendedErrors",
      ),
    )
    .option("--deprecated-no-extended-errors", "allow only `error UInt16 status`")
    .addOption(trace("client"))
    .addOption(trace("server"))
    .option("--ipc-trace-method-filter <methods>", "trace only these, as `Method` or `package:Method`", collectList)
    .option("--enforce-alignment-check", "accepted; alignment is always checked")
    .addOption(importExtensionOption())
    .action(run);
}

async function run(files: string[], flags: Flags, command: Command): Promise<void> {
  const parts: TransportPart[] = Object.entries(selections).flatMap(([flag, part]) =>
    flags[flag as keyof typeof selections] ? part : [],
  );
  const traced = { client: flags.traceClientIpc, server: flags.traceServerIpc };
  for (const side of ["client", "server"] as const) {
    if (traced[side] && parts.length > 0 && !parts.includes(side))
      command.error(`error: --trace-${side}-ipc needs --${side}, or no selection at all`);
  }
  const { generateTransport } = await import("../../operations/generate-transport.js");
  const result = generateTransport(files, {
    ...optionsOf(flags),
    outDir: flags.output,
    parts,
    extendedErrors: flags.deprecatedNoExtendedErrors !== true,
    traceClient: traced.client,
    traceServer: traced.server,
    traceMethods: flags.ipcTraceMethodFilter,
    importExtension: flags.importExtension,
  });
  // A file that was only brought along by another is not what Make asked for.
  const paths = new Set(result.outputs.map(({ path }) => path));
  deliver(result, false, { isTarget: (path) => paths.has(path.replace(/ts$/, "nk.d")), ownNames: true });
}
