import { type Dirent, readdirSync } from "node:fs";
import { basename, join, relative, resolve, sep } from "node:path";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { Init } from "../../init/model.js";
import { unmounted } from "../../kernel/romfs.js";
import { nodeHost } from "../../source/node-host.js";

const extensions = [".ts", ".mts", ".js", ".mjs", ".cts", ".cjs"];

function isFile(path: string): boolean {
  return nodeHost.stat(path)?.kind === "file";
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/** Leaves out `outDir`, packages and hidden folders. */
export function filesUnder(folder: string, outDir?: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return path;
    return entry.name === "node_modules" || entry.name.startsWith(".") || path === outDir
      ? []
      : filesUnder(path, outDir);
  });
}

/** The file at the usual places, or else every file with that name, whatever its folder and letter case. */
function candidates(path: string, folder: string, outDir: string, listAll: () => readonly string[]): string[] {
  const names = extensions.some((it) => path.endsWith(it)) ? [path] : extensions.map((it) => path + it);
  const usual = names.flatMap((name) => [join(folder, name), join(folder, "src", name)]);
  const exact = usual.find((file) => (outDir === folder || !file.startsWith(outDir + sep)) && isFile(file));
  if (exact !== undefined) return [exact];
  // A compiled `X.js` does not compete with `X.ts`.
  const matches = names.map((name) =>
    listAll().filter((file) => basename(file).toLowerCase() === basename(name).toLowerCase() && isFile(file)),
  );
  return matches.find((files) => files.length > 0) ?? [];
}

/** The absolute path of each task's program, by the task's name. A task from the SDK may have none. */
export function findPrograms(init: Init, folder: string, outDir: string, reporter: Reporter): Map<string, string> {
  const [root, output] = [resolve(folder), resolve(outDir)];
  let all: string[] | undefined;
  const programs = new Map<string, string>();
  for (const { name: task, path: given, fromSdk, span } of init.tasks) {
    const path = unmounted(given, init.mounts);
    const [file, ...others] = candidates(path, root, output, () => (all ??= filesUnder(root, output)));
    if (file === undefined) {
      if (!fromSdk) reporter.report("program-not-found", span, { task, path });
    } else if (others.length > 0) {
      reporter.report("ambiguous-program", span, { task, files: [file, ...others].map((it) => relative(root, it)) });
    } else {
      programs.set(task, file);
    }
  }
  return programs;
}
