import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { replaceFiles } from "../../src/cli/replace.js";
import { run, scratch } from "../support/scratch.js";
import { solutionOf } from "./support.js";

test("the patch is what `--write` does, and git applies it", () => {
  const files = solutionOf(
    `execute { grant () }\n${"// a comment\n".repeat(9)}request src=B dst=S { grant () }\n\nerror { grant () }`,
  );
  files["security.psl"] = String(files["security.psl"]).replaceAll("\n", "\r\n");
  const [patched, written] = [scratch(files), scratch(files)];
  const policyIn = (folder: string) => readFileSync(join(folder, "security.psl"), "utf8");
  const { status, stdout } = run("nk-ts", ["tighten"], patched);
  expect([status, policyIn(patched)]).toEqual([0, files["security.psl"]]);
  execFileSync("git", ["apply", "--whitespace=nowarn"], { cwd: patched, input: stdout });

  const result = JSON.parse(run("nk-ts", ["tighten", "--write", "--format", "json"], written).stdout);
  expect(result).toMatchObject({
    grants: 3,
    files: [{ path: "security.psl", patch: stdout.replaceAll("\r", ""), written: true }],
  });
  expect(policyIn(written)).toContain("    match src=S dst=A { grant () }\r\n}");
  expect(policyIn(patched)).toBe(policyIn(written));
});

test.each([
  ["gone.psl", "b", "no such file"],
  ["b.psl", "before an edit", "has changed since it was read"],
])("no file is replaced if %s cannot be", (name, original, reason) => {
  const folder = scratch({ "a.psl": "a", "b.psl": "b" });
  const change = (path, from) => ({ path: join(folder, path), original: Buffer.from(from), bytes: Buffer.from("new") });
  const said = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const replaced = replaceFiles([change("a.psl", "a"), change(name, original)]);
  const printed = said.mock.calls.join();
  said.mockRestore();
  expect([replaced, printed]).toEqual([[], expect.stringContaining(reason)]);
  expect(readdirSync(folder).map((it) => readFileSync(join(folder, it), "utf8"))).toEqual(["a", "b"]);
});
