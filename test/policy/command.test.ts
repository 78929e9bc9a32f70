import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linkPackage, root, run, runNode, scratch } from "../support/scratch.js";
import { typeErrors } from "../support/type-errors.js";
import { policy } from "./support.js";

const passing = `security method=Set { assert (message.value == 1) }
assert "queries" {
  sequence "one */ \`passes\`" { lab.Server ! Set {value : 1} deny lab.Server ! Set {} }
}`;
const failing = `${passing}
assert "mistakes" { sequence "two" {
  lab.Server ! Set {value : 2}
} }`;
const denial = "`assert (message.value == 1)` at security.psl:1:23 denied";

const generate = (folder: string, flags: string) => run("nk-psl-gen-ts", [...flags.split(" "), "security.psl"], folder);

test("tests are skipped by default", () => {
  const folder = scratch(policy(failing));
  expect(generate(folder, "-o out/module.ts --out-tests out/tests.ts")).toMatchObject({ status: 0, output: "" });
  expect(readdirSync(join(folder, "out"))).toEqual(["module.ts"]);
  expect(readFileSync(join(folder, "out/module.ts"), "utf8")).not.toContain("vitest");
});

test("--tests run writes the module only if they pass", () => {
  const [good, bad] = [scratch(policy(passing)), scratch(policy(failing))];
  expect(generate(good, "--tests run -o module.ts")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 passed, 0 failed"),
  });
  expect(generate(bad, "--tests run -o module.ts")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("1 passed, 1 failed"),
  });
  expect([good, bad].map((folder) => existsSync(join(folder, "module.ts")))).toEqual([true, false]);
});

test("generated tests, apart or in the module, type-check and run under vitest; so does the decoder", () => {
  const folder = scratch({
    ...policy(failing),
    "decoder.test.ts": `import { expect, test } from "vitest";
      import { decodeAuditRecord } from "./out/audit.js";
      import { createSecurityModule } from "./out/module.js";
      test("decodes", () => {
        const reasons: string[] = [];
        const module = createSecurityModule({ audit: (record) => reasons.push(decodeAuditRecord(record).reason) });
        module.execute(module.subject("Einit", 1), module.subject("Einit", 2));
        expect(reasons).toEqual(["no-rule"]);
      });`,
  });
  linkPackage(folder);
  expect(generate(folder, "-t generate -o out/module.ts --out-tests tests/apart.test.ts -a out/audit.ts").status).toBe(
    0,
  );
  expect(generate(folder, "--tests generate -o inside.test.ts").status).toBe(0);
  expect(typeErrors(folder)).toBe("");

  const vitest = join(root, "node_modules/vitest/vitest.mjs");
  const { status, stdout } = runNode([vitest, "run", "--reporter=json", "--no-isolate", "--maxWorkers=1"], folder);
  const results = JSON.parse(stdout).testResults.flatMap((file) => file.assertionResults);
  expect(status).toBe(1);
  expect(results.map((it) => `${it.status} ${it.fullName}`).sort()).toEqual([
    ...["failed mistakes two", "failed mistakes two", "passed decodes"],
    ...["passed queries one */ `passes`", "passed queries one */ `passes`"],
  ]);
  expect(results.find((it) => it.status === "failed").failureMessages[0]).toContain(
    `security.psl:6:3: lab.Server ! Set {value : 2}\nexpected grant, got deny: ${denial}`,
  );
});

test.each(["--tests always", "--tests generate --out-tests tests.ts"])("%s is wrong usage", (flags) =>
  expect(generate(scratch(policy(passing)), flags).status).toBe(2),
);

test("nk-ts test shows a failure's line, decisions and rule, and takes --filter", () => {
  const folder = scratch(policy(failing));
  const { status, stdout } = run("nk-ts", ["test"], folder);
  expect(status).toBe(1);
  for (const part of [
    "FAIL mistakes > two",
    "security.psl:6:3: expected grant, got deny",
    "lab.Server ! Set {value : 2}",
    denial,
  ])
    expect(stdout).toContain(part);
  expect(run("nk-ts", ["test", "--filter", "queries"], folder)).toMatchObject({
    status: 0,
    stdout: "ok   queries > one */ `passes`\n1 passed, 0 failed\n",
  });
});
