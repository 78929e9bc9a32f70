import fc from "fast-check";
import { expect, test } from "vitest";
import { createMemoryHost, generateModule } from "../../src/index.js";
import { readFolder } from "../support/compile.js";
import { mutationsOf } from "../support/mutate.js";

const gate = readFolder("fixtures/cfg/gate");

test.each(["security.cfg", "machines.cfg"])("a mutation of %s gives a module or an error", (path) => {
  const property = fc.property(mutationsOf(gate[path]!), (text) => {
    const { diagnostics, outputs } = generateModule("security.cfg", {
      host: createMemoryHost({ ...gate, [path]: text }),
    });
    expect(outputs.length === 0).toBe(diagnostics.some(({ severity }) => severity === "error"));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
