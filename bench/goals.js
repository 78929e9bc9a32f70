// `nk-ts verify`, from the start of the process to its end.
import { ok } from "node:assert";
import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { measureFootprint } from "./support/measure.js";
import { command, createFolder, root } from "./support/workspace.js";
import { goalsSolution } from "./work/goals.js";

const verify = (output) => ok(/^\d+ proved, \d+ violated, 0 unknown$/m.test(output), output);
const run = (cwd, ...args) => ({ cwd, args: [command("nk-ts"), "verify", ...args], verify, mayFail: true });

/** They need nothing of a solution but its kernel and Einit, and make the search go through every kind of event. */
const anyGoals = `
  goal "starts" { possible execute src=Einit }
  goal "errors" { error only after request }
  goal "the kernel" { never request src!=Einit dst=kl.core.Core }
  goal "flows" { no flow from Einit to Einit }`;

export function goals({ scratch, projects }) {
  const cases = join(root, "fixtures/goals");
  const names = readdirSync(cases).flatMap((name) => (name.endsWith(".goals") ? name.slice(0, -6) : []));
  const given = join(createFolder(scratch, { "any.goals": anyGoals }), "any.goals");
  const works = [
    ...names.map((name) => [
      name,
      3000,
      run(cases, `${name}.psl`, "--goals", `${name}.goals`, "-I", "../cases/include"),
    ]),
    ["20 goals on 1,000 rules", 10_000, run(createFolder(scratch, goalsSolution()))],
    ...projects.map((folder) => [basename(resolve(folder)), 3000, run(folder, "--goals", given)]),
  ];
  return works.map(([name, goal, work]) => ({ name: `nk-ts verify, ${name}`, goal, ...measureFootprint(work) }));
}
