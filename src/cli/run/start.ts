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
import { inspecting } from "./inspect.js";
import { JsonLog } from "./json-log.js";
import { listenersFor } from "./listeners.js";
import type { Prepared } from "./load.js";
import { misplacedLog } from "./log-places.js";
import { Outlet } from "./outlet.js";
import { LabelledOutput } from "./output.js";
import { Recorder, requireReplaceable } from "./recorder.js";

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** npm and `timeout` pass on a signal that has reached this process already. In milliseconds. */
const echoTime = 50;

/** Sets the exit status. `prepare` gives undefined when it has printed a fault. */
export async function runPrepared(prepare: () => Promise<Prepared | undefined>, flags: RunFlags): Promise<void> {
  const [ending, killing] = [new AbortController(), new AbortController()];
  let firstTime: number | undefined;
  let signalStatus: number | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    signalStatus ??= 128 + constants.signals[signal];
    if (firstTime === undefined ? ending.signal.aborted : performance.now() - firstTime > echoTime) killing.abort();
    firstTime ??= performance.now();
    ending.abort(signal);
  };
  for (const signal of signals) process.on(signal, onSignal);
  try {
    const solution = await prepare();
    const status = solution === undefined ? ExitStatus.failure : await start(solution, flags, ending, killing.signal);
    process.exitCode = signalStatus ?? status;
  } finally {
    for (const signal of signals) process.off(signal, onSignal);
  }
  // Warnings that nobody reads would keep the process alive.
  if (ending.signal.aborted && process.stderr.writableLength > 0) setImmediate(() => process.exit());
}

function misuseOf({ taskNames, manifest, cwd = "." }: Prepared, flags: RunFlags): string | undefined {
  const { stdin = [], inspect } = flags;
  for (const [flag, names] of Object.entries({ stdin, inspect: inspect === undefined ? [] : [inspect] })) {
    const stranger = names.find((name) => !taskNames.includes(name));
    if (stranger !== undefined)
      return `\`--${flag}\` takes one of the tasks ${listOf(taskNames, "or")}, not \`${stranger}\``;
  }
  if (manifest.isConfined && manifest.tasks.some(({ name, hasNetwork }) => name === inspect && !hasNetwork))
    return `no debugger can reach \`${inspect ?? ""}\`: give it \`network: true\`, or run it unconfined`;
  return misplacedLog(flags, manifest, cwd);
}

/** Gives the exit status. */
async function start(solution: Prepared, flags: RunFlags, ending: AbortController, kill: AbortSignal): Promise<number> {
  const { decodeAuditRecord, manifest, hosting } = solution;
  const misuse = misuseOf(solution, flags);
  if (misuse !== undefined) {
    printLines(process.stderr, [printable(`error: ${misuse}`)]);
    return ExitStatus.usage;
  }
  const auditLog = openLog(flags.auditLog, "a");
  const record =
    auditLog === null ? null : openLog(flags.record, "w", (path) => requireReplaceable(path, flags.auditLog));
  if (auditLog === null || record === null) return ExitStatus.failure;
  const recorder = record && new Recorder(record);

  const spawn = flags.inspect === undefined ? hosting.spawn : await inspecting(flags.inspect, hosting.spawn);
  const outlet = new Outlet();
  const output = new LabelledOutput(outlet);
  const { timeout = 0 } = flags;
  const timer =
    timeout > 0 ? setTimeout(() => ending.abort(`timed out after ${timeout / 1000} s`), timeout) : undefined;
  try {
    const { ok, failures, interrupted } = await runSolution({
      ...solution,
      ...listenersFor(output, decodeAuditRecord, auditLog),
      ...(recorder && { createSecurityModule: recorder.watching(solution.createSecurityModule) }),
      bootArgs: flags.bootArg,
      hasStdin: (task) => flags.stdin?.includes(task) ?? !manifest.isConfined,
      // A task that stands at a breakpoint does not hang.
      hangTimeout: flags.inspect === undefined ? flags.hangTimeout : 0,
      signal: ending.signal,
      kill,
      hosting: { ...hosting, spawn, gate: outlet.gate },
    });
    output.close();
    if (!ok && ending.signal.aborted) {
      const busy = interrupted.length > 0 ? `, with ${listOf(interrupted, "and")} still busy` : "";
      const reason = String(ending.signal.reason);
      output.say("kernel", (reason in constants.signals ? `stopped by ${reason}` : reason) + busy);
    }
    const failed = failures.map(({ task }) => task);
    if (failed.length > 0) output.say("kernel", `the run failed because of ${listOf(failed, "and")}`);
    const isWhole = await outlet.close(ending.signal);
    if (recorder?.loss) reportUnwritable(flags.record ?? "", reasonOf(recorder.loss.failure));
    return ok && isWhole && !recorder?.loss ? ExitStatus.success : ExitStatus.failure;
  } finally {
    clearTimeout(timer);
    auditLog?.close();
    record?.close();
  }
}

/** Null when it has printed a fault. */
function openLog(
  path: string | undefined,
  flags: "a" | "w",
  check?: (path: string) => void,
): JsonLog | undefined | null {
  try {
    if (path === undefined) return undefined;
    check?.(path);
    return new JsonLog(path, flags);
  } catch (failure) {
    reportUnwritable(path ?? "", reasonOf(failure));
    return null;
  }
}
