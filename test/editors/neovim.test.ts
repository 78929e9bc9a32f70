import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { readFolder } from "../support/compile.js";
import { root, run, scratch } from "../support/scratch.js";

test("Neovim, set up as the manual says, reports, fixes, follows and renames a method", () => {
  const [, setup] = /```lua.*\n([^]*?)```/.exec(readFileSync(join(root, "docs/editors.md"), "utf8"));
  const [folder, home] = [scratch(readFolder("fixtures/editor/shop")), scratch({ "init.lua": setup })];
  symlinkSync(join(root, "bin/nk-ts.js"), join(home, "nk-ts"));
  const env = { PATH: [home, process.env.PATH].join(delimiter), HOME: home, POLICY: "security.psl", METHOD: "Place" };
  const args = ["--headless", "-n", "-u", join(home, "init.lua"), "-S", join(import.meta.dirname, "neovim.lua")];
  const { status, stdout, stderr } = spawnSync("nvim", args, { cwd: folder, env, encoding: "utf8", timeout: 110_000 });
  expect([status, stdout], stderr).toEqual([
    0,
    "no method `Placex` in `desk.orders`\nhint: did you mean `Place`?\nat Placex\nOrders.idl Place\n",
  ]);
  expect(readFileSync(join(folder, "security.psl"), "utf8")).toContain("🙂 */ match method=Renamed {");
  expect(readFileSync(join(folder, "Moved.idl"), "utf8")).toMatch(/^package shop\.Moved\n[^]* Renamed\(/);
  expect(run("nk-ts", ["check", "--deny-warnings"], folder).status).toBe(0);
  expect(run("nk-ts", ["test"], folder).stdout).toContain("2 passed, 0 failed");
}, 120_000);
