import { createRequire } from "node:module";
import type { Readable, Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { fromKernel, taskMark, toKernel } from "../runtime/task/protocol.js";
import { type Command, type Hosting, type ProcessEnd, sendSignal, spawnOpen } from "./hosting.js";
import { type Reaper, usesGroups } from "./reaper.js";

export type { ProcessEnd };

/** How long a dead task's output is waited for, which a process that it left behind may hold open. */
const drainTime = 1000;
/** The second lets a bundled program resolve a name as one of its source files would. */
const nodeFlags = ["--enable-source-maps", "--experimental-import-meta-resolve"];

/** `args` are the program's. */
export interface ProcessPlan extends Command {
  readonly program: string;
  readonly hosting: Hosting | undefined;
  readonly onOutput: (stream: "stdout" | "stderr", text: string) => void;
  /** Called once, after all that the process wrote has been read. */
  readonly onEnd: (end: ProcessEnd) => void;
}

export interface TaskProcess {
  readonly input: Readable;
  readonly output: Writable;
  /** Reaches the task's process and its children. */
  readonly signal: (name: NodeJS.Signals) => void;
  readonly kill: () => void;
}

/** The file of this installation's `nk-ts/runtime`. */
export function runtimePath(): string {
  return createRequire(import.meta.url).resolve("nk-ts/runtime");
}

/** Opens the link before the program's first line, so that a program that never uses IPC is watched as well. */
function preload(runtime: string): string {
  const code = `if (process.env.${taskMark}) (await import(${JSON.stringify(pathToFileURL(runtime).href)})).thisTask();`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

/** Throws when the system refuses at once. */
export function startProcess(plan: ProcessPlan, reaper: Reaper): TaskProcess {
  const { runtime = runtimePath(), spawn = spawnOpen, gate } = plan.hosting ?? {};
  const args = [...nodeFlags, "--import", preload(runtime), "--", plan.program, ...plan.args];
  const spawned = spawn({ ...plan, args, env: { ...plan.env, [taskMark]: "1" } });
  const { child, explain = (end: ProcessEnd): ProcessEnd => end } = spawned;
  child.on("error", () => undefined);
  const { pid } = child;
  if (pid === undefined) throw new Error("the system could not create its process");
  reaper.watch(pid);

  let hasExited = false;
  const signal = (name: NodeJS.Signals): void => {
    if (!hasExited) spawned.signal(name);
  };
  const input = child.stdio[toKernel] as Readable;
  const printed = (["stdout", "stderr"] as const).flatMap(
    (stream) => child[stream]?.setEncoding("utf8").on("data", (text: string) => plan.onOutput(stream, text)) ?? [],
  );
  const leaveGate = gate?.add({ output: printed, calls: input });
  // Nothing is meant to come this way, but unread bytes would keep the stream from closing.
  (child.stdio[fromKernel] as Readable).resume();
  child.on("exit", () => {
    if (usesGroups) sendSignal(-pid, "SIGKILL");
    hasExited = true;
    reaper.forget(pid);
    leaveGate?.();
    const abandon = (): void => child.stdio.forEach((stream) => stream?.destroy());
    const timer = setTimeout(() => setImmediate(abandon), drainTime);
    child.on("close", () => clearTimeout(timer));
  });
  child.on("close", (status, name) => plan.onEnd(explain(name === null ? { status: status ?? 1 } : { signal: name })));
  return { input, output: child.stdio[fromKernel] as Writable, signal, kill: () => signal("SIGKILL") };
}
