import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, check, createMemoryHost, generateModule } from "../../src/index.js";
import { scratch } from "../support/scratch.js";

const sound = {
  "idl/Api.idl": "package app.Api interface { Get(); }",
  "Server.edl": "entity Server endpoints { api : app.Api }",
  "boot/init.yaml": "entities: [{ name: Server }]",
  "security.psl": "use nk.base._ use EDL Server execute { grant () }",
};

/** Files in memory, one of which has a fault. */
function hostWith(files, path, fault) {
  const host = createMemoryHost({ ...files, [path]: fault === "binary-file" ? `\0\0${files[path] ?? ""}` : "" });
  const is = (it) => host.realPath(it) === host.realPath(path);
  return {
    ...host,
    stat: (it) => (is(it) && fault === "limit-exceeded" ? { kind: "file", size: 2 ** 30 } : host.stat(it)),
    readFile(it) {
      if (is(it) && fault === "unreadable-file") throw new Error("EACCES: permission denied, open");
      return host.readFile(it);
    },
  };
}
const found = ({ diagnostics }) => diagnostics.map(({ code, location }) => `${location.path} ${code}`);
const faults = ["binary-file", "limit-exceeded", "unreadable-file"];

test.each(faults)("a description with the fault %s is an error, and its only one", (fault) => {
  for (const path of [...Object.keys(sound), "debug.yaml", "more/Unused.idl"]) {
    const host = hostWith(sound, path, fault);
    expect(found(check(["."], { host }))).toEqual([`${path} ${fault}`]);
  }
  expect(build(".", { host: hostWith(sound, "boot/init.yaml", fault) }).ok).toBe(false);
});

test.each(faults)("a file with the fault %s gives way to no namesake further off, nor to the SDK", (fault) => {
  const files = { "p.psl": "use EDL kl.Disk", "a/Disk.edl": "entity kl.Disk" };
  for (const others of [{}, { "b/c/Disk.edl": "entity kl.Disk" }]) {
    const host = hostWith({ ...files, ...others }, "a/Disk.edl", fault);
    expect(found(generateModule("p.psl", { host }))).toEqual([`a/Disk.edl ${fault}`]);
  }
});

test.each(faults)("what is likely another tool's file gets a warning for the fault %s", (fault) => {
  const host = hostWith({ "A.edl": "entity A" }, "data/set.yaml", fault);
  expect(found(check(["."], { host }))).toEqual(["data/set.yaml file-not-examined"]);
});

test("what is left of a binary file may show that it is a description", () => {
  const host = createMemoryHost({ "A.edl": "entity A", "data/set.yaml": "entities: []\n\0" });
  expect(found(check(["."], { host }))).toEqual(["data/set.yaml binary-file"]);
});

test("a broken link and a pipe are reported, and the litter of editors and macOS is not", () => {
  const folder = scratch({ "A.edl": "entity A", "._A.edl": "\0\x05\x16\x07" });
  for (const name of ["init.yaml", ".#A.edl"]) symlinkSync("nowhere", join(folder, name));
  execFileSync("mkfifo", [join(folder, "Api.idl")]);
  expect(check([folder]).diagnostics.map(({ message }) => message)).toEqual([
    "cannot read this path: it is a pipe, a socket or a device",
    "cannot read this path: it is a link to nothing",
  ]);
});

test.each(["", "# to do\n"])("an init.yaml that holds only %j is no other tool's", (text) => {
  expect(found(check(["."], { host: createMemoryHost({ "init.yaml": text }) }))).toEqual(["init.yaml yaml-schema"]);
});

test("an init description may be JSON on many lines", () => {
  const text = (value) => JSON.stringify(value, undefined, 2);
  const files = { "a.yaml": text({ entities: [{ name: "Z" }] }), "b.yaml": text({ model: { entities: 1 } }) };
  expect(found(check(["."], { host: createMemoryHost(files) }))).toEqual(["a.yaml description-not-found"]);
});

test("extensions count in either letter case", () => {
  const files = {
    "Api.IDL": sound["idl/Api.idl"],
    "Server.Edl": sound["Server.edl"],
    "init.YAML.IN": "entities: [{ name: @MAIN@ }]",
    "security.PSL": "use nk.base._ use part._",
    "part.PSL": "use EDL Server",
  };
  const { ok, outputs } = build(".", { host: createMemoryHost(files), variables: { MAIN: "Server" } });
  expect([ok, ...outputs.map(({ path }) => path.replace("generated/", "")).sort()]).toEqual([
    true,
    ...["Api.idl.ts", "Server.edl.ts", "audit.ts", "einit.ts", "security.ts"],
  ]);
});
