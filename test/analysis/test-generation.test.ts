import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mutantsOf, withoutTests } from "../../scripts/mutants.js";
import { summarize } from "../../src/analysis/coverage/coverage.js";
import { createMemoryHost, runTests } from "../../src/index.js";
import { format } from "../../src/operations/format.js";
import { generateTests } from "../../src/operations/generate-tests.js";
import { brief, diagnose, expectTestsToPass, type Files, lab, readFolder } from "../support/compile.js";
import { run, scratch } from "../support/scratch.js";

const vault = readFolder("fixtures/analysis/vault");
const head = "use lab.classes._ use nk.flow._ use nk.regex._ use nk.hashmap._ use nk.staticmap._\n";
const front = "request src=lab.Client dst=lab.Server endpoint=front";

async function generate(files: Files, policy = "security.psl", file = "tests.psl") {
  const { generated, diagnostics } = await generateTests(policy, file, { host: createMemoryHost(files) });
  return { text: generated?.text ?? "", summary: generated && summarize(generated.coverage.statements), diagnostics };
}

/** The changes of the policy after which its generated tests still pass. */
async function survivors(policy: string, changes: [string, string][]) {
  const { text, summary } = await generate({ ...lab, "security.psl": head + policy });
  expect(summary?.percent).toBe(100);
  const passes = async (mutant: string) => {
    const host = createMemoryHost({ ...lab, "security.psl": head + mutant, "tests.psl": text });
    const { ok, tests } = await runTests(["tests.psl"], { host });
    expect(ok).toBe(true);
    return tests.every(({ failure }) => failure === undefined);
  };
  expect(await passes(policy)).toBe(true);
  const left: string[] = [];
  for (const [from, to] of changes) if (await passes(policy.replace(from, to))) left.push(`${from} -> ${to}`);
  return left;
}

test.each(["ping", "gateway", "updater", "dialogs"])(
  "the tests of %s pass, cover it all, and are tidy",
  async (name) => {
    const sources = Object.entries(readFolder(`examples/${name}`)).filter(([path]) =>
      /(?<!node_modules.*)\.(?:[ice]dl|psl)$/.test(path),
    );
    const example = Object.fromEntries(sources);
    const { text, summary } = await generate(example);
    const files = { ...example, "tests.psl": text };
    expect(summary?.percent).toBe(100);
    await expectTestsToPass(files, { filter: "present behaviour" });
    expect(diagnose(files)).toEqual([]);
    expect(format(["tests.psl"], { host: createMemoryHost(files) }).files).toMatchObject([{ isChanged: false }]);
  },
);

test("bounds, masks, patterns and selectors are pinned down", async () => {
  const policy = `execute { grant () }
    ${front} method=Put { assert (message.slot <= 100 && (message.stamp & 0x41) != 0x41 || message.delta == -7) }
    ${front} method=Find { assert (re.match {text : message.name, pattern : "user[0-8]+"}) }`;
  const changes: [string, string][] = [
    ["<= 100", "< 100"],
    ["100", "101"],
    ["& 0x41", "& 0x43"],
    ["== -7", "<= -7"],
    ["&&", "||"],
    ["0-8", "0-9"],
    ["]+", "]"],
    ["src=lab.Client ", ""],
  ];
  expect(await survivors(policy, changes)).toEqual([]);
});

test("so are the room in a set, and a value that is stored and compared later", async () => {
  const policy = `policy object ports : HashSet { type Entry = UInt32 config = {set_size : 3, pool_size : 4} }
    policy object map : StaticMap { type Value = UInt32 config = {keys : {"k" : 0}, pool_size : 9} }
    execute dst=lab.Server { ports.init {sid : dst_sid} map.init {sid : dst_sid} }
    security src=lab.Server {
      match method=Unset { ports.add {sid : src_sid, entry : message.value} }
      match method=Set { map.set {sid : src_sid, key : "k", value : message.value} }
      match method=Commit { map.commit {sid : src_sid} }
      match method=Start { assert (map.get {sid : src_sid, key : "k"} > 500) }
    }`;
  const changes: [string, string][] = [
    ["set_size : 3", "set_size : 4"],
    ["pool_size : 4", "pool_size : 3"],
    ["> 500", ">= 500"],
    ["map.commit", "map.rollback"],
  ];
  expect(await survivors(policy, changes)).toEqual([]);
});

test("the measure of mutations makes mutants, and none inside tests or comments", () => {
  const text = withoutTests('// 1\nexecute { assert (dst_sid < 2) }\nassert "t" {\n  sequence { x 3 }\n}\n');
  const changes = [...mutantsOf(text)].map(({ line, change }) => `${line} ${change}`);
  expect(changes).toEqual(expect.arrayContaining(["2 `<` to `<=`", "2 `2` to `3`", "2 `dst_sid` to `src_sid`"]));
  expect(changes.filter((it) => !it.startsWith("2 "))).toEqual([]);
});

test("a policy with no rule, and one whose text could open a template's tag", async () => {
  const tagged = `${front} method=Find { assert (re.match {text : message.name, pattern : "\\\\x{7b}\\\\x{7b}|a"}) }`;
  for (const policy of ["", head + tagged]) {
    const files = { ...lab, "security.psl": policy };
    await expectTestsToPass({ ...files, "tests.psl": (await generate(files)).text });
  }
});

test("the file finds its policy from another folder, or says how to", async () => {
  const files = { ...lab, "src/security.psl": `${head}execute { grant () }`, "CMakeLists.txt": "" };
  expect(await generate(files, "src/security.psl", "tests/t.psl")).toMatchObject({ diagnostics: [] });
  const rival = { ...files, "tests/security.psl": "" };
  expect((await generate(rival, "src/security.psl", "tests/t.psl")).text).toContain("\nuse src.security._\n");
  const { diagnostics } = await generate({ "my-policy.psl": "" }, "my-policy.psl");
  expect(diagnostics.map(brief)).toEqual([expect.stringContaining("cannot-generate")]);
});

test("a value of CMake's is pointed out only if the policy's images differ in it", async () => {
  const image = (who) =>
    `set(WHO ${who})\nbuild_kos_qemu_image(${who} CONNECTIONS_CFG init.yaml.in SECURITY_PSL security.psl.in)\n`;
  async function diagnosticsUnder(cmake: string) {
    const host = createMemoryHost({
      "CMakeLists.txt": cmake,
      "init.yaml.in": "entities: []",
      "security.psl.in": "use nk.base._ use EDL Einit task class Other execute dst=@WHO@ { grant () }",
    });
    return (await generateTests("security.psl.in", "tests.psl", { host, solution: "Einit" })).diagnostics;
  }
  expect(await diagnosticsUnder(image("Einit"))).toEqual([]);
  expect(await diagnosticsUnder(image("Einit") + image("Other"))).toMatchObject([
    { code: "tests-apart", hint: expect.stringContaining("`-D WHO=Einit`") },
  ]);
});

test("the command writes the same file each time, and replaces none but its own", () => {
  const folder = scratch({ ...vault, "mine.psl": "use security._\n" });
  const generate = (file: string) => run("nk-ts", ["test", "security.psl", "--generate", file], folder);
  const read = (file: string) => readFileSync(join(folder, file), "utf8");
  expect(generate("pinned.psl")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^coverage 100%.*\nwrote \d+ cases/),
  });
  const first = read("pinned.psl");
  writeFileSync(join(folder, "pinned.psl"), `${first} broken (`);
  expect([generate("pinned.psl").status, read("pinned.psl")]).toEqual([0, first]);
  expect(generate("mine.psl")).toMatchObject({ status: 1, stderr: expect.stringContaining("cannot-generate") });
  expect(read("mine.psl")).toBe("use security._\n");
});

test("a file named like its policy does not include itself", async () => {
  const files = { ...lab, "src/security.psl": `${head}execute { grant () }`, "CMakeLists.txt": "" };
  const { text } = await generate(files, "src/security.psl", "tests/security.psl");
  expect(text).toContain("\nuse src.security._\n");
  const { diagnostics } = await generate({ "security.psl": "" }, "security.psl", "tests/security.psl");
  expect(diagnostics).toMatchObject([{ code: "cannot-generate", hint: "give the file another name" }]);
});

test("the policy is not taken for the file of its tests", async () => {
  const { diagnostics } = await generate({ "security.psl": "" }, "security.psl", "security.psl");
  expect(diagnostics).toMatchObject([{ code: "cannot-generate", hint: "name another file" }]);
});

test.each(["New.edl", "New.idl", "New.cdl"])(
  "tests are not written to %s, a file of another language",
  async (file) => {
    const { diagnostics } = await generate({ "security.psl": "" }, "security.psl", file);
    expect(diagnostics).toMatchObject([{ code: "cannot-generate", hint: "name a `.psl` file" }]);
  },
);
