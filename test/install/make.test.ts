import { execFileSync } from "node:child_process";
import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFolder } from "../support/compile.js";
import { root, scratch } from "../support/scratch.js";

test("Make rebuilds only what changed in the ping example", () => {
  const folder = scratch(
    Object.fromEntries(Object.entries(readFolder("examples/ping")).filter(([path]) => !path.startsWith("generated"))),
  );
  function remade(changed?: string) {
    // Set by hand, since a file system's clock may be too coarse to tell the steps apart.
    for (const path of readdirSync(folder, { recursive: true }))
      utimesSync(join(folder, path), 1000, path === changed ? 2000 : 1000);
    const output = execFileSync("make", [`BIN=node ${join(root, "bin")}/`], { cwd: folder, encoding: "utf8" });
    expect(() => execFileSync("make", ["--question"], { cwd: folder })).not.toThrow();
    return output
      .split("\n")
      .flatMap((line) => (line.startsWith("node ") ? line.split(" ").at(-1) : []))
      .sort();
  }
  expect(remade()).toEqual(["Client.edl", "Rally.idl", "Server.edl", "init.yaml", "security.psl"]);
  expect(remade()).toEqual([]);
  expect(remade("security.psl")).toEqual(["security.psl"]);
  expect(remade("Client.edl")).toEqual(["Client.edl", "init.yaml", "security.psl"]);
  expect(remade("Rally.idl")).toEqual(["Rally.idl", "Server.edl", "security.psl"]);
});
