// What the configuration protects holds however the solution is named, and wherever the logs are sent.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canConfine } from "../kernel/rig.js";
import { run, scratch } from "../support/scratch.js";

const solution = (name, parameter) => ({
  [`${name}/init.yaml`]: `entities: [{ name: ${name} }]`,
  [`${name}/security.psl`]: `use nk.base._ use EDL Einit use EDL kl.core.Core use EDL ${name} execute { grant () }`,
  [`${name}/${name}.edl`]: `task class ${name} endpoints { it : I${name} }`,
  [`${name}/I${name}.idl`]: `package I${name} interface { Do(in UInt8 ${parameter}); }`,
  [`${name}/${name}.ts`]: `console.log("ran");`,
});
const both = { ".git/HEAD": "", ...solution("A", "pin"), ...solution("B", "key") };

test.each([
  ["confine: true", "confine"],
  ["confine: maybe", "confine"],
  ["audit: { omit: [pin] }", "audit.omit"],
])("a run that would miss `%s` is refused", (text, key) => {
  const refusal = { status: 1, stdout: "", stderr: expect.stringMatching(`overlooked-config.*its \`${key}\``) };
  const below = scratch({ ...both, "A/nk.config.yaml": text });
  expect(run("nk-ts", ["run", "--solution", "A:init"], below)).toMatchObject(refusal);
  const elsewhere = scratch();
  symlinkSync(join(scratch({ ...both, "nk.config.yaml": text }), "A"), join(elsewhere, "link"));
  expect(run("nk-ts", ["run", "link"], elsewhere)).toMatchObject(refusal);
  expect(run("nk-ts", ["run", "link", "--no-config"], elsewhere).stdout).toBe("[A] ran\n");
});

test.each([[["A"]], [["--solution", "A:init"]]])(
  "a name must fit one of the solutions that share the file: %s",
  (args) => {
    const config = "audit: { omit: [pin, key, kye] }\ntasks: { A: {}, B: {}, C: {} }";
    const { status, stderr } = run("nk-ts", ["run", ...args], scratch({ ...both, "nk.config.yaml": config }));
    expect([status, stderr.match(/^nk.config.*/gm)]).toEqual([
      1,
      [expect.stringMatching(/error.*`kye`/), expect.stringMatching(/warning.*`C`/)],
    ]);
  },
);

test.runIf(canConfine)("a log cannot lie where a confined task could change it, lead it elsewhere or read it", () => {
  const config = "confine: true\ntasks: { A: { write: [state], read: [public] } }";
  const folder = scratch({ ...solution("A", "pin"), "nk.config.yaml": config, "public/a": "", "state/a": "" });
  symlinkSync("..", join(folder, "state/up"));
  const outcome = (...flags) => run("nk-ts", ["run", ...flags], folder).output;
  expect(outcome("--audit-log", "public/log")).toContain("`--audit-log` must lie outside `public`, which `A` may read");
  expect(outcome("--record", "state/up/log")).toContain("`--record` must lie outside `state`, which `A` may write");
  expect(outcome("--audit-log", "log", "--record", "public/events")).toBe("[A] ran\n");
});
