// `nk-ts test --generate` on a policy of the drone's size. The peer is the time that it may take.
import { ok } from "node:assert";
import { execFileSync } from "node:child_process";
import { basename, join, resolve } from "node:path";
import { measureCommands } from "./support/measure.js";
import { command, createFolder } from "./support/workspace.js";
import { applicationOf } from "./work/cmake.js";

const limit = 5000;

export function generate({ scratch, effort, projects }) {
  const own = ["16 tasks", createFolder(scratch, applicationOf(16))];
  return [own, ...projects.map((folder) => [basename(resolve(folder)), folder])].map(([name, cwd]) => {
    const listed = execFileSync(process.execPath, [command("nk-ts"), "solutions"], { cwd, encoding: "utf8" });
    const [, policy] = /^ +policy +(.*\.psl.*)$/m.exec(listed);
    const args = [command("nk-ts"), "test", policy, "--generate", join(scratch, "generated.psl")];
    const verify = (output) => ok(/^wrote \d+ cases/m.test(output), output);
    const [ours] = measureCommands([{ cwd, args, verify }], Math.ceil(effort.runs / 3));
    return { name: `test --generate within 5 s: ${name}`, ours, peer: limit, unit: "ms", goal: 1 };
  });
}
