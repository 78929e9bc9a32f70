import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, scratch } from "../support/scratch.js";

test("a new solution is clean, passes its tests and runs", () => {
  const folder = scratch({ "my demo/package.json": '{ "name": "mine" }' });
  expect(run("nk-ts", ["init", "my demo"], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('nk-ts run "my demo"'),
  });
  expect(run("nk-ts", ["check", "--deny-warnings", "my demo"], folder).status).toBe(0);
  expect(run("nk-ts", ["test", "my demo"], folder).stdout).toContain("2 passed, 0 failed");
  expect(run("nk-ts", ["verify", "my demo"], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 proved"),
  });
  expect(run("nk-ts", ["run", "my demo"], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Hello, world"),
  });
  expect(readFileSync(join(folder, "my demo/package.json"), "utf8")).toBe('{ "name": "mine" }');
});

test("nothing is written into a folder that has one of the solution's files", () => {
  const folder = scratch({ "security.psl": "mine" });
  expect(run("nk-ts", ["init", "."], folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("security.psl:1:1: error"),
  });
  expect(readdirSync(folder)).toEqual(["security.psl"]);
});
