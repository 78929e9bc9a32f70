import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { portableResult, portableScript } from "../support/portable.js";
import { linkPackage, runNode, scratch } from "../support/scratch.js";

test("generated code runs from a CommonJS bundle, and imports nothing of Node's", () => {
  const { output } = runNode(["main.cjs"], scratch({ "main.cjs": portableScript("node") }));
  expect(output).toBe(`${JSON.stringify(portableResult)}\n`);
  expect(portableScript("browser")).not.toMatch(/["']node:/);
});

test("the package exports its schemas and its package.json", () => {
  const folder = scratch();
  linkPackage(folder);
  const require = createRequire(join(folder, "main.js"));
  expect(require("nk-ts/package.json").name).toBe("nk-ts");
  for (const name of ["init", "nk.config"])
    expect(require(`nk-ts/schemas/${name}.schema.json`)).toHaveProperty("$schema");
});
