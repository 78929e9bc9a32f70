// Whole commands, from the start of the process to its end.
import { equal, ok } from "node:assert";
import { readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, resolve } from "node:path";
import { measureCommands, measureFootprint } from "./support/measure.js";
import { command, createFolder, pbjs, peers } from "./support/workspace.js";
import { applicationOf } from "./work/cmake.js";
import { allPairsSolutionOf, rulesOf, solutionOf, testedSolutionOf } from "./work/rules.js";
import { schemasOf } from "./work/schemas.js";
import { narrowed, shapes } from "./work/shapes.js";

const unit = "ms";

/** A command that starts with no output, and must leave these files with this text in each. */
function generator(cwd, args, outputs, expected) {
  return {
    cwd,
    args,
    before: () => outputs.forEach((path) => rmSync(join(cwd, path), { force: true })),
    verify: () => outputs.forEach((path) => ok(readFileSync(join(cwd, path), "utf8").includes(expected), path)),
  };
}

function nkGen(scratch, { idl }) {
  const files = Object.keys(idl);
  return generator(
    createFolder(scratch, idl),
    [command("nk-gen-ts"), "-o", "out", ...files],
    files.map((it) => `out/${it}.ts`),
    "Call0",
  );
}

/** buf's own binary, without the Node launcher in front of it. */
function buf(scratch, { proto }) {
  const plugin = [process.execPath, join(peers, "@bufbuild/protoc-gen-es/bin/protoc-gen-es")];
  const template = { version: "v2", plugins: [{ local: plugin, out: "out", opt: "target=ts", strategy: "all" }] };
  const cwd = createFolder(scratch, { ...proto, "buf.gen.yaml": JSON.stringify(template) });
  const platform = `${process.platform}-${process.platform === "linux" && process.arch === "arm64" ? "aarch64" : process.arch}`;
  const program = createRequire(import.meta.url).resolve(
    `@bufbuild/buf-${platform}/bin/buf${process.platform === "win32" ? ".exe" : ""}`,
  );
  const outputs = Object.keys(proto).map((it) => `out/${it.replace(".proto", "_pb.ts")}`);
  return { ...generator(cwd, ["generate"], outputs, "Call0"), program };
}

/** A subcommand that must print the expected text. */
function nkTs(cwd, args, expected) {
  const verify = (output) => ok(expected.test(output), `${args.join(" ")}: ${output.slice(0, 500)}`);
  return { cwd, args: [command("nk-ts"), ...args], verify };
}

function nkTest(scratch, classes) {
  const verify = (output) => ok(output.endsWith(`\n${classes} passed, 0 failed\n`), output);
  return { cwd: createFolder(scratch, testedSolutionOf(classes)), args: [command("nk-ts"), "test"], verify };
}

function nkPslGen(scratch, files) {
  return generator(
    createFolder(scratch, files),
    [command("nk-psl-gen-ts"), "-o", "out.ts", "security.psl"],
    ["out.ts"],
    "createSecurityModule",
  );
}

/** `check` may take 2.5 times as long as a process that does nothing. */
function startUp(scratch, projects, runs) {
  const empty = { cwd: createFolder(scratch, { "empty.cjs": "" }), args: ["empty.cjs"], verify: (it) => equal(it, "") };
  const works = [
    ["8 tasks", createFolder(scratch, applicationOf(8))],
    ...projects.map((it) => [basename(resolve(it)), it]),
  ];
  const checks = works.map(([, cwd]) => nkTs(cwd, ["check"], / 0 errors/));
  const [peer, ...times] = measureCommands([empty, ...checks], runs);
  return times.map((ours, at) => ({
    name: `nk-ts check, ${works[at][0]}, against empty Node`,
    ours,
    peer,
    unit,
    goal: 0.4,
  }));
}

export function generators({ scratch, effort: { runs }, projects }) {
  const [small, large] = [schemasOf(1, 2), schemasOf(200, 10)];
  const pbjsArgs = [pbjs, "-t", "static-module", "-o", "out.js", "Service0.proto"];
  const viaPbjs = generator(createFolder(scratch, small.proto), pbjsArgs, ["out.js"], "Call0");
  const [gen, peerGen, test, peerTest] = measureCommands(
    [nkGen(scratch, small), viaPbjs, nkTest(scratch, 10), buf(scratch, small)],
    runs,
  );
  const [many, peerMany] = measureCommands([nkGen(scratch, large), buf(scratch, large)], Math.ceil(runs / 3));
  return [
    { name: "nk-gen-ts, one small file, against pbjs", ours: gen, peer: peerGen, unit, goal: 1.6 },
    { name: "nk-gen-ts, 200 files, against buf", ours: many, peer: peerMany, unit, goal: 6 },
    { name: "nk-ts test, 150 cases, against buf on one small file", ours: test, peer: peerTest, unit, goal: 2 },
    ...startUp(scratch, projects, runs),
  ];
}

/** A subcommand, what it must print, the smaller size, and the shapes that are hardest for it. */
const shaped = [
  [["check"], / 0 errors/, 100, Object.keys(shapes)],
  [["solutions"], /security\.psl/, 100, ["solutions, descriptions"]],
  [["fmt", "--check"], /security\.psl/, 100, ["endpoints, nested rules", "includes, classes"]],
  [["test"], / 0 failed/, 100, ["sequences, variables", "test cases, classes", "solutions, descriptions"]],
  [["build"], /[1-9]\d* written/, 100, ["imports, types", "channels, endpoints"]],
  [["explain", ".", "execute dst=S"], /granted/, 100, ["classes, rules for all"]],
  [["verify"], / 0 violated, 0 unknown/, 50, ["goals, classes", "objects, classes", "states, rules"]],
  [["tighten"], /^\+\+\+ /m, 50, ["channels, endpoints", "channels, denials", "classes, rules for all"]],
  // These have a cell, a case or a question for each pair.
  [["report", "--format", "json"], /"calls"/, 20, ["clients, methods", "callers, servers"]],
  [
    ["diff", "../old", "."],
    /^[1-9]\d* wider, /m,
    10,
    ["clients, endpoints", "classes, rules for all", "objects, classes"],
  ],
  [
    ["test", "--generate", "pinned.psl"],
    /^wrote \d+ cases/m,
    10,
    ["clients, methods", "states, rules", "components, queries"],
  ],
];

function onShape(scratch, files, args, expected) {
  const under = (folder, them) => Object.entries(them).map(([path, text]) => [`${folder}/${path}`, text]);
  const old = args[0] === "diff" ? under("old", narrowed(files)) : [];
  const folder = createFolder(scratch, Object.fromEntries([...under("new", files), ...old]));
  // These answer with status 1: the files are not formatted, and the change is wider.
  return {
    ...nkTs(join(folder, "new"), args, expected),
    hasBothStreams: true,
    mayFail: ["fmt", "diff"].includes(args[0]),
  };
}

export function growth({ scratch }) {
  const works = [
    ["nk-gen-ts, files", 200, (size) => nkGen(scratch, schemasOf(size, 10))],
    ["nk-psl-gen-ts, rules", 10_000, (size) => nkPslGen(scratch, solutionOf(rulesOf(size)))],
    ["nk-psl-gen-ts, classes that all call each other", 1000, (size) => nkPslGen(scratch, allPairsSolutionOf(size))],
    [
      "nk-ts check, rules",
      10_000,
      (size) => nkTs(createFolder(scratch, solutionOf(rulesOf(size))), ["check"], / 0 errors/),
    ],
    ["nk-ts test, cases", 150, (size) => nkTest(scratch, size / 15)],
  ];
  const pairs = shaped.flatMap(([args, expected, size, names]) =>
    names.map((name) => [
      `${args[0] === "test" ? args.slice(0, 2).join(" ") : args[0]}: ${name}`,
      size,
      (n) => onShape(scratch, shapes[name](n), args, expected),
      1,
    ]),
  );
  return [...works, ...pairs].map(([name, size, make, runs]) => ({
    name,
    size,
    small: measureFootprint(make(size), runs),
    large: measureFootprint(make(10 * size), runs),
  }));
}
