import { stringify } from "yaml";
import { prepare } from "../../src/cli/run/prepare.js";
import { findBubblewrap } from "../../src/kernel/confinement/probe.js";
import { runSolution } from "../../src/kernel/index.js";
import { formatEvent } from "../../src/runtime/index.js";
import { readFolder } from "../support/compile.js";
import { scratch } from "../support/scratch.js";

export const grantAll = "request { grant () } response { grant () } error { grant () } security { grant () }";

/** `NK_TS_TEST_CONFINE=1` confines the tasks of every solution that `solve` runs. */
export const isConfined = process.env.NK_TS_TEST_CONFINE === "1";
export const canConfine = isConfined || !("cause" in (await findBubblewrap()));

const imports = `import * as rig from "../rig.js";
const { log, never, sleep, to, outcome, serveWith, frame, raw, connect, Rights } = rig;`;

/**
 * A solution with a task for each program, which is named after its class unless `init` says otherwise. `Client` has
 * a channel to each other task, and `Peer` one to `Server`; a channel's id is its server's name in lower case.
 */
export function solutionFiles({ programs, policy = grantAll, init = {}, files = {} }) {
  const names = Object.keys({ ...programs, ...init });
  const serversOf = (name) =>
    names.filter((it) => it !== name && (name === "Client" || (name === "Peer" && it === "Server")));
  const entities = names.map((name) => ({
    name: `rig.${name}`,
    task: name,
    path: name,
    connections: serversOf(name).map((target) => ({ id: target.toLowerCase(), target })),
    ...init[name],
  }));
  const classes = ["kl.core.Core", "Einit", "rig.Client", "rig.Server", "rig.Peer"].map((it) => `use EDL ${it}`);
  return {
    ...readFolder("fixtures/kernel"),
    "init.yaml": stringify({ entities }),
    "security.psl": ["use nk.base._ use nk.basic._", ...classes, "execute { grant () }", policy].join("\n"),
    ...Object.fromEntries(Object.entries(programs).map(([name, text]) => [`src/${name}.ts`, `${imports}\n${text}`])),
    ...files,
  };
}

/** Runs a solution on real processes, with the kernel in this one. */
export async function solve(solution, options = {}) {
  const allow = ["opaque-names", "class-not-in-policy", "side-channel"];
  const folder = solution.folder ?? scratch(solutionFiles(solution));
  const prepared = await prepare(folder, { allow, confine: isConfined }, scratch());
  if (prepared === undefined) throw new Error("the solution has faults");
  const [printed, denials, notices] = [{}, [], []];
  const result = await runSolution({
    ...prepared,
    hangTimeout: 40_000,
    onDenial: ({ event, reason }) => denials.push(`${formatEvent(event)}: ${reason}`),
    onNotice: (task, message) => message.startsWith("keeps the run") || notices.push(`${task} ${message}`),
    ...(typeof options === "function" ? options(prepared) : options),
    onOutput(task, stream, text) {
      printed[task] = (printed[task] ?? "") + text;
      options.onOutput?.(task, stream, text);
    },
  });
  return {
    ...result,
    failures: result.failures.map(({ task, message }) => `${task} ${message}`),
    lines: (task) => printed[task]?.trimEnd().split("\n") ?? [],
    denials,
    notices,
  };
}
