// The same tasks, confined and open.
import { execFileSync, spawnSync } from "node:child_process";
import { ratesOf, solutionOf } from "./calls.js";
import { median, times } from "./support/measure.js";
import { command, createFolder } from "./support/workspace.js";

const allowedStart = 30;
const allowedCall = 1.05;
/** Only an open task inherits variables, and some, such as NODE_EXTRA_CA_CERTS, slow its start. */
const env = { PATH: process.env.PATH };

/** Each task starts when the one before it has ended, and prints the time. */
const relay = {
  "init.yaml": `entities:\n${times(11, (index) => `- { name: Step, task: step${index}, wait_for: exit }`).join("\n")}`,
  "Step.edl": "task class Step",
  "security.psl": "use nk.base._ use EDL Step execute { grant () }",
  "Step.ts": "console.log(performance.timeOrigin + performance.now());",
};

function gapsOf(args) {
  const printed = execFileSync(process.execPath, args, { encoding: "utf8", env });
  const moments = printed.match(/(?<=\] )[\d.]+/g).map(Number);
  return moments.slice(1).map((moment, index) => moment - moments[index]);
}

export function confinement({ scratch, effort }) {
  const argsOf = (folder, flags) => [command("nk-ts"), "run", folder, ...flags];
  const steps = createFolder(scratch, relay);
  const trial = spawnSync(process.execPath, argsOf(steps, ["--confine"]), { encoding: "utf8" });
  if (trial.stderr.includes("cannot-confine")) {
    console.log(`confinement is not measured: ${/cannot confine.*/.exec(trial.stderr)}`);
    return [];
  }
  const work = createFolder(scratch, solutionOf({ rounds: 5, roundMs: effort.roundMs / 2 }));
  const runs = times(Math.ceil(effort.rounds / 3), () =>
    [["--confine"], []].map((flags) => ({ gaps: gapsOf(argsOf(steps, flags)), ...ratesOf(argsOf(work, flags), env) })),
  );
  const both = (key) => [0, 1].map((side) => median(runs.flatMap((run) => run[side][key])));
  const row = (name, [ours, peer], unit, goal) => ({ name: `confined against open: ${name}`, ours, peer, unit, goal });
  const starts = both("gaps");
  return [
    row("a task's start", starts, "ms", starts[1] / (starts[1] + allowedStart)),
    row("calls, 64 in flight", both(64), "/s", 1 / allowedCall),
    row(
      "calls, one at a time",
      both(1).map((rate) => 1e6 / rate),
      "us",
      1 / allowedCall,
    ),
  ];
}
