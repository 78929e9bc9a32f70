import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { emitModule, emitModuleBody } from "../../src/emit/module/index.js";
import { createMemoryHost } from "../../src/index.js";
import { loadPolicyFile } from "../../src/operations/generate-module.js";
import { filesOf } from "../reference/compare.js";
import { createRandom } from "../reference/random.js";
import { randomPolicy } from "../reference/random-policy.js";
import { externals } from "../reference/world.js";
import { lab, readFolder } from "../support/compile.js";

const load = (files, externals = []) =>
  loadPolicyFile("security.psl", { host: createMemoryHost(files), includeDirs: ["."], externals }).policy!;

test("the text that tests run is the shipped module but for its types", () => {
  const policies = [
    ...Object.values(readFolder("fixtures/cases/pass")).map((text) => load({ ...lab, "security.psl": text })),
    load({ ...lab, "security.psl": "use nk.basic._ execute { assert ([1, 2].[src_sid] == 1) }" }),
    ...Array.from({ length: 20 }, (_, seed) => load(filesOf(randomPolicy(createRandom(seed))), externals)),
  ];
  const shipped = policies.map((policy) => emitModule(policy).toString());
  for (const typed of [" as const", "kss.cond<", "e.pick<", "kss.StaticMap<"])
    expect(shipped.join().includes(typed), typed).toBe(true);

  for (const [index, policy] of policies.entries()) {
    const asModule = emitModuleBody(policy)
      .replace(/^"use strict";$/m, 'import { kss } from "nk-ts/runtime";')
      .replace(/^return /m, "export const createSecurityModule = ");
    const plain = (text, loader) => transformSync(text, { loader, minifyWhitespace: true }).code;
    expect(plain(asModule, "js")).toBe(plain(shipped[index], "ts"));
  }
});
