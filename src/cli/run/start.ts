// Runs a prepared solution as the command line asks: for `nk-ts run`, and for a bundle.
import { constants } from "node:os";
import { listOf } from "../../diagnostics/message.js";
import { runSolution } from "../../kernel/run.js";
import { printable } from "../../runtime/printable.js";
import { reasonOf } from "../../source/host.js";
import { ExitStatus } from "../program.js";
import { printLines } from "../terminal.js";
import { reportUnwritable } from "../write.js";
import type { RunFlags } from "./flags.js";
import { JsonLog } from "./json-log.js";
import { listenersFor } from "./listeners.js";
import type { Prepared } from "./manifest.js";
import { Outlet } from "./outlet.js";
import { LabelledOutput } from "./output.js";

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Sets the exit status. `prepare` gives undefined when it has printed a fault. */
export async function runPrepared(prepare: () => Promise<Prepared | undefined>, flags: RunFlags): Promise<void> {
  const ending = new AbortController();
  let signalStatus: number | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    signalStatus = 128 + constants.signals[signal];
    ending.abort(`stopped by ${signal}`);
  };
  for (const signal of signals) process.on(signal, onSignal);
  try {
    const solution = await prepare();
    const status = solution === undefined ? ExitStatus.failure : await start(solution, flags, ending);
    process.exitCode = signalStatus ?? status;
  } finally {
    for (const signal of signals) process.off(signal, onSignal);
  }
  // Warnings that nobody reads would keep the process alive.
  if (ending.signal.aborted && process.stderr.writableLength > 0) setImmediate(() => process.exit());
}

/** Gives the exit status. */
async function start(solution: Prepared, flags: RunFlags, ending: AbortController): Promise<number> {
  const { taskNames, decodeAuditRecord } = solution;
  const stranger = flags.stdin?.find((name) => !taskNames.includes(name));
  if (stranger !== undefined) {
    const message = `error: \`--stdin\` takes one of the tasks ${listOf(taskNames, "or")}, not \`${stranger}\``;
    printLines(process.stderr, [printable(message)]);
    return ExitStatus.usage;
  }
  let auditLog: JsonLog | undefined;
  try {
    if (flags.auditLog !== undefined) auditLog = new JsonLog(flags.auditLog, "a");
  } catch (failure) {
    reportUnwritable(flags.auditLog ?? "", reasonOf(failure));
    return ExitStatus.failure;
  }

  const outlet = new Outlet();
  const output = new LabelledOutput(outlet);
  const { timeout = 0 } = flags;
  const timer =
    timeout > 0 ? setTimeout(() => ending.abort(`timed out after ${timeout / 1000} s`), timeout) : undefined;
  try {
    const { ok, failures, interrupted } = await runSolution({
      ...solution,
      ...listenersFor(output, decodeAuditRecord, auditLog),
      bootArgs: flags.bootArg,
      hasStdin: (task) => flags.stdin?.includes(task) ?? true,
      hangTimeout: flags.hangTimeout,
      signal: ending.signal,
      hosting: { ...solution.hosting, gate: outlet.gate },
    });
    output.close();
    if (!ok && ending.signal.aborted) {
      const busy = interrupted.length > 0 ? `, with ${listOf(interrupted, "and")} still busy` : "";
      output.say("kernel", String(ending.signal.reason) + busy);
    }
    const failed = failures.map(({ task }) => task);
    if (failed.length > 0) output.say("kernel", `the run failed because of ${listOf(failed, "and")}`);
    const isWhole = await outlet.close(ending.signal);
    return ok && isWhole ? ExitStatus.success : ExitStatus.failure;
  } finally {
    clearTimeout(timer);
    auditLog?.close();
  }
}
