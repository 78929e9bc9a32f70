import fc from "fast-check";
import { expect, test } from "vitest";
import { build, createMemoryHost, check, renderDiagnostic } from "../../src/index.js";
import { lab, readFolder } from "../support/compile.js";
import { effort } from "../support/effort.js";
import { anyMutations, mutate } from "../support/mutate.js";

const init = `mount_romfs: { extra: romfs/1 }
entities:
- name: lab.Client
  args: [-v, "\${BOOTARG:x:=1}"]
  env: &shared { MODE: no }
  after: [main]
  connections:
  - { target: main, id: { var: CHANNEL, include: ids.h } }
- name: lab.Server
  task: main
  env: *shared
  wait_for: { event: ready, timeout: 5s }
`;
const base = {
  ...lab,
  "init.yaml": init,
  "ids.h": '#define CHANNEL "main"',
  "nk.config.yaml": "include: [lab]\nvariables: { A: 1 }",
};
const policies = Object.values(readFolder("fixtures/cases/pass"));

test("no mutation of a description makes the compiler throw, or report without a place", () => {
  const outcomes = { true: 0, false: 0 };
  const target = fc.oneof(fc.constant("security.psl"), fc.constantFrom(...Object.keys(base)));
  const survives = (policy, path, mutations) => {
    const files = { ...base, "security.psl": policy };
    const host = createMemoryHost({ ...files, [path]: mutate(files[path], mutations) });
    const { diagnostics, ok } = check(["."], { host });
    for (const diagnostic of diagnostics)
      expect(renderDiagnostic(diagnostic)).toMatch(/^[^\n]+:[1-9]\d*:[1-9]\d*: (error|warning)\[[\w-]+\]: \S/);
    if (ok)
      expect(
        build(".", { host })
          .diagnostics.map(({ message }) => message)
          .join(),
      ).not.toContain("undefined");
    outcomes[`${ok}`]++;
  };
  const numRuns = 300 * effort;
  fc.assert(fc.property(fc.constantFrom(...policies), target, anyMutations, survives), { seed: 7, numRuns });
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(numRuns / 50);
}, 600_000);
