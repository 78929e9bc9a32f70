// What reading CMake files and C sources adds to `nk-ts check`.
import { ok } from "node:assert";
import { cpSync, mkdtempSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { measureCommands } from "./support/measure.js";
import { command, createFolder } from "./support/workspace.js";
import { applicationOf, portOf } from "./work/cmake.js";

function copy(scratch, folder, keeps) {
  const to = mkdtempSync(join(scratch, "work-"));
  cpSync(folder, to, { recursive: true, filter: (path) => basename(path) !== ".git" && keeps(basename(path)) });
  return to;
}

/** The peer is the same command on a copy with no CMakeLists.txt, where files are paired by name and no source is read. */
export function cmake({ scratch, effort, projects }) {
  const works = [
    ["8 tasks, 2 options", createFolder(scratch, applicationOf(8)), /\b0 errors, 0 warnings/],
    ["a port of 500 targets", createFolder(scratch, portOf(500)), /\b0 errors, 0 warnings/],
    ...projects.map((folder) => [basename(resolve(folder)), folder, /\d errors?/]),
  ];
  return works.map(([name, folder, summary]) => {
    const commands = [() => true, (file) => file !== "CMakeLists.txt"].map((keeps) => ({
      cwd: copy(scratch, folder, keeps),
      args: [command("nk-ts"), "check"],
      mayFail: true,
      verify: (output) => ok(summary.test(output), output),
    }));
    const [ours, peer] = measureCommands(commands, effort.runs);
    return { name: `check with and without CMake: ${name}`, ours, peer, unit: "ms", goal: 0.833 };
  });
}
