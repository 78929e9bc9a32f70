import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Reporter } from "../../src/diagnostics/reporter.js";
import { SourceFile } from "../../src/source/source-file.js";
import { substituteVariables } from "../../src/source/variables.js";
import { scratch } from "../support/scratch.js";

const values = {
  A: "va",
  N: "A",
  x_A: "xa",
  "a/b": "slash",
  1: "one",
  "a-b.c+d": "odd",
  OFF: "No",
  LOST: "x-NOTFOUND",
  AGAIN: "${A}@A@",
};

test("templates are filled in as CMake's configure_file fills them", () => {
  const reference = fc.constantFrom(
    ...Object.keys(values).flatMap((name) => [`@${name}@`, `\${${name}}`]),
    ...["${${N}}", "${x_${N}}", "${x_@N@}", "${}", "$ENV{E}", "$CACHE{C}", "${NONE}", "$ENV{${N}}"],
  );
  const filler = fc.constantFrom(" ", "A", "@", "@ ", "$ ", "\\", '"', ";", "}", " {A}", "я", ":");
  const define = fc
    .tuple(
      fc.constantFrom("#", "  # ", "x #\t"),
      fc.constantFrom("cmakedefine ", "cmakedefine01\t"),
      fc.constantFrom("A", "OFF", "LOST", "NONE", "N-"),
    )
    .map((parts) => `${parts.join("")} `);
  const line = fc.tuple(
    fc.oneof(fc.constant(""), fc.constant(""), define),
    fc.array(fc.oneof(reference, filler), { maxLength: 5 }),
  );
  const lines = fc.sample(line, { seed: 7, numRuns: 2000 }).map(([start, parts]) => start + parts.join(""));
  const sets = Object.entries(values).map(([name, value]) => `set(${name} [[${value}]])`);
  const folder = scratch({
    "t.in": `${lines.join("\n")}\n`,
    "s.cmake": [
      "cmake_minimum_required(VERSION 3.13)",
      ...sets,
      "set(ENV{E} env)",
      'set(C cached CACHE STRING "")',
      "configure_file(t.in t)",
    ].join("\n"),
  });
  execFileSync("cmake", ["-P", "s.cmake"], { cwd: folder, env: { PATH: process.env.PATH } });

  // To CMake every other name is empty.
  const settings = {
    defines: new Map(Object.entries({ ...values, "ENV{E}": "env", C: "cached" })),
    stated: { valueOf: () => "" },
  };
  const ours = lines.map(
    (text) => substituteVariables(new SourceFile("t.psl.in", text), settings, new Reporter(), new Map()).text,
  );
  const theirs = readFileSync(join(folder, "t"), "utf8").split("\n");
  expect(lines.flatMap((text, at) => (ours[at] === theirs[at] ? [] : [[text, ours[at], theirs[at]]]))).toEqual([]);
});
