// `nk-ts tighten` and `nk-ts report` on a project of the drone's size. The peer is the time that each may take.
import { ok } from "node:assert";
import { basename, resolve } from "node:path";
import { measureCommands } from "./support/measure.js";
import { command, createFolder } from "./support/workspace.js";
import { applicationOf } from "./work/cmake.js";

const limit = 5000;
const blankets = ["request", "response", "error"].map((event) => `${event} { grant () }\n`).join("");

export function tighten({ scratch, effort, projects }) {
  const files = Object.entries(applicationOf(16)).map(([path, text]) => [
    path,
    path.endsWith(".psl.in") ? text + blankets : text,
  ]);
  const works = [
    ["16 tasks, 4 solutions", createFolder(scratch, Object.fromEntries(files))],
    ...projects.map((folder) => [basename(resolve(folder)), folder]),
  ];
  const expected = { tighten: /^\+\+\+ /m, report: /<main>/ };
  return works.flatMap(([name, cwd]) => {
    const commands = Object.entries(expected).map(([verb, text]) => ({
      cwd,
      args: [command("nk-ts"), verb],
      verify: (output) => ok(text.test(output), `${verb} printed nothing`),
    }));
    return measureCommands(commands, Math.ceil(effort.runs / 3)).map((ours, at) => {
      return { name: `${Object.keys(expected)[at]} within 5 s: ${name}`, ours, peer: limit, unit: "ms", goal: 1 };
    });
  });
}
