// Whole commands, from the start of the process to its end.
import { ok } from "node:assert";
import { readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { measureCommands, measureFootprint } from "./support/measure.js";
import { command, createFolder, pbjs, peers } from "./support/workspace.js";
import { allPairsSolutionOf, rulesOf, solutionOf, testedSolutionOf } from "./work/rules.js";
import { schemasOf } from "./work/schemas.js";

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

export function generators({ scratch, effort: { runs } }) {
  const [small, large] = [schemasOf(1, 2), schemasOf(200, 10)];
  const pbjsArgs = [pbjs, "-t", "static-module", "-o", "out.js", "Service0.proto"];
  const viaPbjs = generator(createFolder(scratch, small.proto), pbjsArgs, ["out.js"], "Call0");
  const [gen, peerGen, test, peerTest] = measureCommands(
    [nkGen(scratch, small), viaPbjs, nkTest(scratch, 10), buf(scratch, small)],
    runs,
  );
  const [many, peerMany] = measureCommands([nkGen(scratch, large), buf(scratch, large)], Math.ceil(runs / 3));
  return [
    { name: "nk-gen-ts, one small file, against pbjs", ours: gen, peer: peerGen, unit, goal: 1 },
    { name: "nk-gen-ts, 200 files, against buf", ours: many, peer: peerMany, unit, goal: 2 },
    { name: "nk-ts test, 150 cases, against buf on one small file", ours: test, peer: peerTest, unit, goal: 1 },
  ];
}

export function growth({ scratch }) {
  const works = [
    ["nk-gen-ts, files", 200, (size) => nkGen(scratch, schemasOf(size, 10))],
    ["nk-psl-gen-ts, rules", 10_000, (size) => nkPslGen(scratch, solutionOf(rulesOf(size)))],
    ["nk-psl-gen-ts, classes that all call each other", 1000, (size) => nkPslGen(scratch, allPairsSolutionOf(size))],
    [
      "nk-ts check, rules",
      10_000,
      (size) => ({
        cwd: createFolder(scratch, solutionOf(rulesOf(size))),
        args: [command("nk-ts"), "check"],
        verify: (output) => ok(output.includes(" 0 errors")),
      }),
    ],
    ["nk-ts test, cases", 150, (size) => nkTest(scratch, size / 15)],
  ];
  return works.map(([name, size, make]) => ({
    name,
    size,
    small: measureFootprint(make(size)),
    large: measureFootprint(make(10 * size)),
  }));
}
