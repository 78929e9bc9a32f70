// node scripts/mutation-score.js [-I FOLDER]... FOLDER...
// Generates tests for each policy directly in the folders, and counts the mutants of the policy that those tests catch.
// A mutant that they miss counts against them unless `nk-ts diff` proves that it changes no decision.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { runTests } from "../dist/index.js";
import { mutantsOf, withoutTests } from "./mutants.js";

const goal = 95;
const command = fileURLToPath(new URL("../bin/nk-ts.js", import.meta.url));
const { values, positionals: folders } = parseArgs({
  options: { include: { type: "string", short: "I", multiple: true, default: [] } },
  allowPositionals: true,
});
const includeDirs = values.include.map((it) => resolve(it));
const flags = includeDirs.flatMap((it) => ["-I", it]);

function isNoWider(old, now) {
  return spawnSync(process.execPath, [command, "diff", old, now, ...flags]).status === 0;
}

async function score(folder, name, scratch) {
  const [before, after] = ["before", "after"].map((it) => join(scratch, it));
  const filter = (path) => !/(?:^|[\\/])(?:node_modules|\.git)$/.test(path);
  for (const copy of [before, after]) cpSync(folder, copy, { recursive: true, filter });
  const text = withoutTests(readFileSync(join(folder, name), "utf8"));
  for (const copy of [before, after]) writeFileSync(join(copy, name), text);
  const tests = join(after, "generated_tests.psl");
  execFileSync(process.execPath, [command, "test", join(after, name), "--generate", tests, ...flags], {
    stdio: "pipe",
  });

  /** Undefined when the policy does not compile. */
  const passes = async () => {
    const run = await runTests([tests], { includeDirs });
    return run.ok ? run.tests.every(({ failure }) => failure === undefined) : undefined;
  };
  if ((await passes()) !== true) throw new Error(`the tests of ${name} fail on the policy itself`);
  const counts = { caught: 0, missed: 0, alike: 0 };
  for (const mutant of mutantsOf(text)) {
    writeFileSync(join(after, name), mutant.text);
    const passed = await passes();
    if (passed === undefined) continue;
    const [old, now] = [before, after].map((it) => join(it, name));
    const isAlike = passed && isNoWider(old, now) && isNoWider(now, old);
    counts[!passed ? "caught" : isAlike ? "alike" : "missed"]++;
    if (passed && !isAlike) console.log(`  missed at ${name}:${mutant.line}: ${mutant.change}`);
  }
  return counts;
}

function report(name, { caught, missed, alike }) {
  const percent = Math.floor((1000 * caught) / (caught + missed)) / 10;
  console.log(`${name}: ${caught} of ${caught + missed} caught, ${percent}%; ${alike} more change no decision`);
  return percent;
}

const total = { caught: 0, missed: 0, alike: 0 };
for (const folder of folders) {
  for (const name of readdirSync(folder).filter((it) => it.endsWith(".psl"))) {
    const scratch = mkdtempSync(join(tmpdir(), "nk-ts-mutants-"));
    try {
      const counts = await score(folder, name, scratch);
      report(join(folder, name), counts);
      for (const key of Object.keys(total)) total[key] += counts[key];
    } finally {
      rmSync(scratch, { recursive: true });
    }
  }
}
process.exitCode = report("in all", total) >= goal ? 0 : 1;
