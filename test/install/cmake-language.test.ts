import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { examples } from "../cmake/examples.js";
import { evaluate, scripts, variables } from "../support/cmake.js";
import { effort } from "../support/effort.js";
import { scratch, writeFiles } from "../support/scratch.js";

const dump = variables.map((it) => `if (DEFINED ${it})\nfile (APPEND out "${it}=\${${it}}<end>")\nendif ()`).join("\n");

/** What real CMake leaves in the variables. Undefined if it refuses the script. */
function judge(folder: string, script: string) {
  writeFiles(folder, { out: "", "s.cmake": `cmake_minimum_required (VERSION 3.25)\n${script}\n${dump}\n` });
  const { status, error } = spawnSync("cmake", ["-P", "s.cmake"], { cwd: folder });
  if (error) throw error;
  const lines = readFileSync(join(folder, "out"), "utf8").split("<end>").slice(0, -1);
  return status === 0 ? Object.fromEntries(lines.map((it) => [it[0], it.slice(2)])) : undefined;
}

test.each(examples)("cmake -P agrees on %s", (script, expected) => {
  expect(judge(scratch(), script)).toEqual(expected);
});

test("cmake -P agrees on random scripts", () => {
  const folder = scratch();
  const numRuns = 200 * effort;
  let compared = 0;
  fc.assert(
    fc.property(scripts(), (script) => {
      const expected = judge(folder, script);
      if (expected === undefined) return;
      compared++;
      expect(evaluate(script)).toEqual(expected);
    }),
    { seed: Number(process.env.NK_TS_SEED ?? 1), numRuns },
  );
  expect(compared).toBeGreaterThan(numRuns * 0.9);
}, 600_000);
