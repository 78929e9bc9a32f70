import { extname } from "node:path";
import { type Command, Option } from "commander";
import type { ReportFormat } from "../../emit/report/index.js";
import { optionsOf, type SourceFlags, withSolutionFlags } from "../flags.js";
import { setExitStatus } from "../program.js";
import { clearProgress, printDiagnostics, showProgress } from "../terminal.js";

interface Flags extends SourceFlags {
  readonly output?: string;
  readonly format?: ReportFormat;
}

const formats = new Map<string, ReportFormat>([
  [".html", "html"],
  [".json", "json"],
  [".dot", "dot"],
  [".gv", "dot"],
  [".mmd", "mermaid"],
]);

export function addReport(program: Command): void {
  withSolutionFlags(program.command("report").description("draw a solution, and show who may call what"))
    .argument("[path]", "the solution's folder, or its policy file or init description", ".")
    .option("-o, --output <file>", "the file to write (default: standard output)")
    .addOption(
      new Option("--format <format>", "what to write (default: by the file's extension, or else html)").choices([
        ...new Set(formats.values()),
      ]),
    )
    .action(run);
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  const { output, format = formats.get(extname(output ?? "").toLowerCase()) ?? "html" } = flags;
  if (format === "html" && output === undefined && process.stdout.isTTY)
    command.error("error: a page is of no use on a terminal; give `-o FILE`");
  const [{ report }, { printReport }, { writeReport }] = await Promise.all([
    import("../../operations/report.js"),
    import("../../emit/report/index.js"),
    import("../write.js"),
  ]);
  const scope = { takesMany: format === "html", withGoals: format === "html" || format === "json" };
  const { diagnostics, ok, reports, inputs } = await report(path, { ...optionsOf(flags), ...scope });
  const [first, ...others] = reports;
  printDiagnostics(diagnostics);
  setExitStatus(ok);
  if (!ok || first === undefined) return;
  showProgress("drawing");
  const text = await printReport([first, ...others], format);
  clearProgress();
  if (output === undefined) process.stdout.write(text);
  setExitStatus(output === undefined || writeReport({ path: output, text }, inputs));
}
