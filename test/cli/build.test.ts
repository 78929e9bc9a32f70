import { spawn } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { root, run, scratch, writeFiles } from "../support/scratch.js";

const solution = {
  "Api.idl": "package Api interface { Get(); }",
  "Extra.idl": "package Extra",
  "Server.edl": "task class Server endpoints { api : Api }",
  "security.psl": "use nonsecurity._ use EDL Server",
  "init.yaml": "entities: [{ name: Server }]",
};
const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

test("the output is the same wherever the solution lies and the command runs", () => {
  const [one, two] = [scratch(solution), scratch(solution)];
  expect(run("nk-ts", ["build"], one).stdout).toBe("6 files in generated: 6 written, 0 removed\n");
  run("nk-ts", ["build", two]);
  expect(contentsOf(join(two, "generated"))).toEqual(contentsOf(join(one, "generated")));
});

test("a second build touches only what changed, and removes only its own stale files", () => {
  const folder = scratch({ ...solution, "Kept.idl": "package Kept", "other/Other.idl.txt": "" });
  const out = join(folder, "generated");
  run("nk-ts", ["build"], folder);
  for (const name of readdirSync(out)) utimesSync(join(out, name), 1000, 1000);
  const foreign = readFileSync(join(out, "Extra.idl.ts"));
  writeFiles(out, { "notes.ts": "mine", "FromMake.idl.ts": foreign, "Kept.idl.ts": "taken over by hand" });
  writeFiles(folder, { "init.yaml": "entities: [{ name: Server, args: [x] }]" });
  for (const name of ["Extra.idl", "Kept.idl"]) rmSync(join(folder, name));

  expect(run("nk-ts", ["build"], folder).stdout).toBe("5 files in generated: 1 written, 1 removed\n");
  const untouched = readdirSync(out).filter((name) => statSync(join(out, name)).mtimeMs === 1e6);
  expect(untouched.sort()).toEqual(["Api.idl.ts", "Server.edl.ts", "audit.ts", "security.ts"]);
  expect(readdirSync(out)).toEqual(expect.arrayContaining(["notes.ts", "FromMake.idl.ts", "Kept.idl.ts"]));
});

test("a file of the user's own is never replaced", () => {
  const folder = scratch({ ...solution, "src/security.ts": "mine" });
  expect(run("nk-ts", ["build", "-o", "src"], folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("unwritable-output"),
  });
  expect(contentsOf(join(folder, "src"))).toEqual({ "security.ts": "mine" });
});

test("`--check` names what is out of date, and writes nothing", () => {
  const folder = scratch(solution);
  run("nk-ts", ["build"], folder);
  expect(run("nk-ts", ["build", "--check"], folder).status).toBe(0);
  const before = contentsOf(join(folder, "generated"));
  writeFiles(folder, { "init.yaml": "entities:", "New.idl": "package New" });
  rmSync(join(folder, "Extra.idl"));
  const { status, stderr } = run("nk-ts", ["build", "--check"], folder);
  expect([status, stderr.match(/\w[\w.]*(?=:1:1)|(?<=file is ).*/g)]).toEqual([
    1,
    ["New.idl.ts", "missing", "einit.ts", "out of date", "Extra.idl.ts", "no longer needed"],
  ]);
  expect(contentsOf(join(folder, "generated"))).toEqual(before);
});

/** Gives a function that writes files and waits for some output. */
function watching(folder, ...args) {
  const child = spawn(process.execPath, [join(root, "bin/nk-ts.js"), "build", "--watch", ...args], { cwd: folder });
  onTestFinished(() => void child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  return async (files, expected) => {
    output = "";
    writeFiles(folder, files);
    await vi.waitFor(() => expect(output).toMatch(expected), { timeout: 30_000 });
  };
}

test("`--watch` sees files appear in the project around its folder", async () => {
  const folder = scratch({
    "CMakeLists.txt": "project (p)\nset (R grant)\ninclude (local.cmake OPTIONAL)\nadd_subdirectory (einit)",
    "einit/CMakeLists.txt": "build_kos_hw_image (img SECURITY_PSL security.psl.in)",
    "einit/security.psl.in": "use nk.base._ use EDL app.A execute { @R@ () }",
  });
  const after = watching(folder, "einit");
  await after({}, /error\[description-not-found\][^]*watching/);
  await after({ "res/A.edl": "task class app.A" }, /[1-9] written[^]*watching/);
  await after({ "local.cmake": "set (R deny)" }, /[1-9] written[^]*watching/);
  expect(readFileSync(join(folder, "einit/generated/security.ts"), "utf8")).toContain('"deny"');
});

test("`--watch` rebuilds on a change or a new file, and survives faulty input", async () => {
  const folder = scratch(solution);
  const after = watching(folder);
  await after({}, /6 written[^]*watching/);
  await after({ "Api.idl": "package Api interface {" }, /error\[syntax\][^]*watching/);
  await after({ "Api.idl": "package Api interface { Put(); }" }, /[1-9] written[^]*watching/);
  expect(readFileSync(join(folder, "generated/Api.idl.ts"), "utf8")).toContain("PutRequest");
  await after({ "sub/New.idl": "package New" }, /7 files/);
});
