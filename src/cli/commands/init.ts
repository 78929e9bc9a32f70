import { existsSync, mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { printable } from "../../runtime/printable.js";
import { packageRoot } from "../package-root.js";
import { setExitStatus } from "../program.js";
import { syncBuild } from "../sync-build.js";
import { printDiagnostics, printLines } from "../terminal.js";
import { reportUnwritable, writeOutputs } from "../write.js";

const compilerOptions = { target: "es2023", module: "nodenext", strict: true, noEmit: true, skipLibCheck: true };
const asJson = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;

/** These are left alone when the folder has its own. */
const projectFiles = {
  "package.json": asJson({ private: true, type: "module" }),
  "tsconfig.json": asJson({ compilerOptions, include: ["src", "test", "generated"] }),
  ".gitignore": "dist/\ngenerated/\nnode_modules/\n",
};

const linkNote = "`npm install` removes the link node_modules/nk-ts, so add nk-ts itself with your first package.";

export function addInit(program: Command): void {
  program
    .command("init")
    .description("create a small working solution to start from")
    .argument("<dir>", "the folder for it")
    .action(run);
}

async function run(folder: string): Promise<void> {
  const [{ starter }, { build }] = await Promise.all([
    import("../starter.generated.js"),
    import("../../operations/build.js"),
  ]);
  const placed = (files: Iterable<[string, string]>): { path: string; text: string }[] =>
    [...files].map(([name, text]) => ({ path: join(folder, name), text }));
  const solution = placed(starter);
  const taken = solution.find(({ path }) => existsSync(path));
  setExitStatus(false);
  if (taken !== undefined) {
    reportUnwritable(taken.path, "it exists already");
    return;
  }
  const missing = placed(Object.entries(projectFiles)).filter(({ path }) => !existsSync(path));
  if (writeOutputs([...solution, ...missing], { inputs: [], ownNames: true }) === undefined) return;

  const isLinked = linkPackage(folder);
  const result = build(join(folder, "init.yaml"), { useConfig: false });
  printDiagnostics(result.diagnostics);
  if (!result.ok || syncBuild(result) === undefined) return;
  const shown = printable(/^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder));
  printLines(process.stdout, [
    `Created a solution in ${folder === "." ? "this folder" : shown}. Next:`,
    ...["test", "verify", "run"].map((command) => `  nk-ts ${command} ${shown}`),
    ...(isLinked ? [linkNote] : []),
  ]);
  setExitStatus(true);
}

/** An editor looks for `nk-ts` in node_modules, where a global installation is not. `run` needs no such link. */
function linkPackage(folder: string): boolean {
  for (let at = realpathSync(folder); !existsSync(join(at, "node_modules/nk-ts")); at = dirname(at)) {
    if (at !== dirname(at)) continue;
    mkdirSync(join(folder, "node_modules"), { recursive: true });
    symlinkSync(packageRoot(), join(folder, "node_modules/nk-ts"), "junction");
    return true;
  }
  return false;
}
