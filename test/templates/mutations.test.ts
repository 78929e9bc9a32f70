import fc from "fast-check";
import { expect, test } from "vitest";
import { createMemoryHost, generateModule } from "../../src/index.js";
import { readFolder } from "../support/compile.js";
import { mutationsOf } from "../support/mutate.js";

const { "security.psl": policy, ...rest } = readFolder("fixtures/templates/gate");
const gate: Record<string, string> = { ...rest, "security.psl.in": `@INIT_EXTERNAL_ENTITIES@\n@EXTRA@\n${policy}` };

test.each(["security.psl.in", "rules.ginger"])("a mutation of %s gives a module or an error", (path) => {
  const property = fc.property(mutationsOf(gate[path]!), (text) => {
    const { diagnostics, outputs } = generateModule("security.psl.in", {
      host: createMemoryHost({ ...gate, [path]: text }),
      variables: { EXTRA: "use EDL Einit" },
      preprocessor: { BOARD: "lab" },
    });
    expect(outputs.length === 0).toBe(diagnostics.some(({ severity }) => severity === "error"));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
