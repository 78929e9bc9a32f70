import { expect, test } from "vitest";
import { check, createMemoryHost, runTests } from "../../src/index.js";
import { expectTestsToPass, lab, readFolder } from "../support/compile.js";

test.each(Object.entries(readFolder("fixtures/cases/pass")))(
  "%s passes, and fails once a denial is flipped",
  async (name, text) => {
    await expectTestsToPass({ ...lab, [name]: text });

    const at = [...text.matchAll(/\bdeny (?=[\w"])/g)].at(-1)!.index;
    const flipped = `${text.slice(0, at)}grant${text.slice(at + "deny".length)}`;
    const { tests } = await runTests([name], { host: createMemoryHost({ ...lab, [name]: flipped }) });
    expect(tests.find(({ failure }) => failure)?.failure).toMatchObject({ expected: "grant", actual: "deny" });
  },
);

test.each(Object.entries(readFolder("fixtures/cases/reject")))(
  "%s is refused on the marked line alone",
  (name, text) => {
    const line = text.split("\n").findIndex((it) => it.endsWith("// error")) + 1;
    const { diagnostics } = check([name], { host: createMemoryHost({ ...lab, [name]: text }) });
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    expect(errors.map(({ location }) => `${location.path}:${location.line}`)).toEqual([`${name}:${line}`]);
  },
);
