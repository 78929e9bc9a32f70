import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { listOf } from "../../diagnostics/message.js";
import { banner } from "../../emit/generated-file.js";
import { buildSolution } from "../../operations/build.js";
import { printable } from "../../runtime/printable.js";
import { nodeHost } from "../../source/node-host.js";
import { realPlace } from "../../source/real-place.js";
import { packageRoot } from "../package-root.js";
import { installedCode } from "../run/bundler/installed.js";
import { layout, type Manifest } from "../run/manifest.js";
import { filesOfPackage } from "../run/packages.js";
import { stage, type StageOptions } from "../run/stage.js";
import { counted, printDiagnostics, printLines } from "../terminal.js";
import { reportUnwritable } from "../write.js";
import { type Contents, pathUnder, portablePlacement } from "./contents.js";
import { install } from "./install.js";
import { addReadable } from "./readable.js";

const notices = "THIRD-PARTY-NOTICES.txt";

/** Both a script and a module, so no package.json around the bundle matters. */
const main = `// ${banner("nk-ts", "a solution")}\nimport("./${layout.kernel}");\n`;

/** The configuration stays behind, so its folder would only tell where the bundle was made. */
function manifestText(manifest: Manifest): string {
  const tasks = manifest.tasks.map((task) => ({
    ...task,
    openings: task.openings.map((it) => ({ ...it, location: { ...it.location, path: basename(it.location.path) } })),
  }));
  return `${JSON.stringify({ ...manifest, tasks }, undefined, 2)}\n`;
}

export interface Bundled {
  readonly output: string;
  readonly files: number;
  /** Of the paths under `read`: those that it has, the links that it left out, and those that the user must supply. */
  readonly copied: readonly string[];
  readonly skippedLinks: readonly string[];
  readonly missing: readonly string[];
}

/** Writes a folder that runs with Node alone. Undefined when it has printed a fault. */
export async function bundle(
  path: string,
  options: StageOptions,
  output: string,
  scratch: string,
): Promise<Bundled | undefined> {
  const built = buildSolution(path, options, true);
  printDiagnostics(built.diagnostics);
  const contents: Contents = new Map();
  const manifest = built.ok ? await stage(built, options, portablePlacement(contents), scratch) : undefined;
  if (manifest === undefined) return undefined;
  writeFileSync(join(scratch, layout.kernel), await installedCode("bundled-kernel"));
  writeFileSync(join(scratch, layout.manifest), manifestText(manifest));
  writeFileSync(join(scratch, layout.main), main);

  const leftOut = new Set([output, built.outDir, ...built.inputs].map((it) => realPlace(nodeHost, it)));
  const isLeftOut = (file: string): boolean => leftOut.has(file) || /\.[cm]?tsx?$/.test(file);
  const { copied, lacking, folders, links } = addReadable(
    manifest,
    nodeHost.realPath(built.folder),
    isLeftOut,
    contents,
  );
  for (const file of filesOfPackage(scratch)) {
    const name = pathUnder(scratch, file);
    if (contents.has(name)) {
      reportUnwritable(join(output, name), "a task reads a file of this name, which the bundle needs for itself");
      return undefined;
    }
    contents.set(name, file);
  }
  contents.set(`${layout.programs}/${notices}`, join(packageRoot(), "dist", notices));
  if (!install(contents, folders, output)) return undefined;
  return { output, files: contents.size, copied, skippedLinks: links, missing: lacking };
}

export function printBundled({ output, files, copied, skippedLinks, missing }: Bundled): void {
  const data = copied.length > 0 ? `, with a copy of ${listOf(copied, "and")}` : "";
  printLines(process.stdout, [printable(`${counted(files, "file")} in ${output}${data}`)]);
  const notes = [
    ...skippedLinks.map(
      (it) => `left out \`${it}\`: it is a link to what is not under \`read\` for each task that sees it`,
    ),
    ...missing.map((it) => `\`${it}\` is not in the bundle: put it there before a confined run`),
  ];
  printLines(
    process.stderr,
    notes.map((it) => printable(it)),
  );
}
