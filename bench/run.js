// Measures nk-ts beside its peers. docs/performance.md gives the method.
import { execSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { calls } from "./calls.js";
import { cmake } from "./cmake.js";
import { generators, growth } from "./commands.js";
import { confinement } from "./confinement.js";
import { editing, editor } from "./editor.js";
import { goals } from "./goals.js";
import { codecs, decisions, models } from "./in-process.js";
import { restarts } from "./restarts.js";
import { createScratch, peers, root } from "./support/workspace.js";
import { generate } from "./generate.js";
import { tighten } from "./tighten.js";

const comparisons = { decisions, codecs, calls, confinement, generators, cmake, editor, tighten, generate };
const options = {
  project: { type: "string", multiple: true, default: [] },
  quick: { type: "boolean" },
  json: { type: "boolean" },
  only: { type: "string", multiple: true },
};
const { values: flags } = parseArgs({ options });
const effort = flags.quick ? { rounds: 5, roundMs: 120, runs: 5 } : { rounds: 15, roundMs: 300, runs: 15 };
const isChosen = (name) => flags.only?.includes(name) ?? (name in comparisons || !flags.quick);

const rounded = (value) => Number(value.toPrecision(3));
const show = (value, unit) => `${rounded(value).toLocaleString("en-US")} ${unit}`;
const printRow = (name, ...cells) => console.log(name.padEnd(56) + cells.map((cell) => cell.padStart(17)).join(""));

async function compare(context) {
  const results = [];
  printRow("", "ours", "peer", "ratio", "goal");
  for (const [, measure] of Object.entries(comparisons).filter(([name]) => isChosen(name))) {
    for (const { name, ours, peer, unit, goal } of await measure(context)) {
      const ratio = unit === "/s" ? ours / peer : peer / ours;
      printRow(
        name,
        show(ours, unit),
        show(peer, unit),
        show(ratio, "x"),
        `${ratio >= goal ? "" : "MISSED "}${show(goal, "x")}`,
      );
      results.push({
        name,
        ours: rounded(ours),
        peer: rounded(peer),
        ratio: rounded(ratio),
        goal: rounded(goal),
        unit,
      });
    }
  }
  return results;
}

async function reportAlone(context) {
  if (isChosen("models"))
    for (const { model, rate } of await models(context)) printRow(`decide with ${model}`, show(rate, "/s"));
  for (const [name, flags] of [
    ["restarts", []],
    ["confined-restarts", ["--confine"]],
  ]) {
    if (!isChosen(name)) continue;
    const { count, before, after } = (await restarts(context, flags)) ?? {};
    if (count === undefined) {
      console.log(`${name} is not measured: this machine cannot confine tasks`);
      continue;
    }
    printRow("\n", "live before", "live after", "resident before", "resident after");
    const megabytes = [before.live, after.live, before.resident, after.resident];
    printRow(`the kernel over ${count} ${name.replace("-", " ")}`, ...megabytes.map((it) => show(it, "MB")));
  }
  if (isChosen("editing")) {
    printRow("\n", "median", "held after 100", "held after 1,000");
    for (const { name, ms, megabytes } of await editing(context))
      printRow(`edit to diagnostics: ${name}`, show(ms, "ms"), ...megabytes.map((it) => show(it, "MB")));
  }
  if (isChosen("goals")) {
    printRow("\n", "time", "memory", "goal");
    for (const { name, ms, megabytes, goal } of goals(context)) {
      const missed = ms <= goal && megabytes <= 512 ? "" : "MISSED ";
      printRow(name, show(ms, "ms"), show(megabytes, "MB"), `${missed}${goal / 1000} s, 512 MB`);
    }
  }
  if (!isChosen("growth")) return;
  printRow("\n", "time", "memory", "time at 10x", "memory at 10x");
  for (const { name, size, small, large } of growth(context)) {
    printRow(
      `${name}: ${size}`,
      ...[small, large].flatMap(({ ms, megabytes }) => [show(ms, "ms"), show(megabytes, "MB")]),
    );
  }
}

if (!existsSync(peers)) execSync("npm ci --ignore-scripts", { cwd: import.meta.dirname, stdio: ["ignore", 2, 2] });
execSync("node scripts/bundle.js", { cwd: root, stdio: "inherit" });
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
const context = { scratch: createScratch(), effort, projects: flags.project };
try {
  const results = await compare(context);
  await reportAlone(context);
  if (flags.json) console.log(JSON.stringify(results));
} finally {
  rmSync(context.scratch, { recursive: true, force: true });
}
