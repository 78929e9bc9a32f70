import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import type { Readable, Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { fromKernel, taskMark, toKernel } from "../runtime/task/protocol.js";
import { type Reaper, usesGroups } from "./reaper.js";

/** How long a dead task's output is waited for, which a process that it left behind may hold open. */
const drainTime = 1000;

export interface ProcessPlan {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string | undefined;
  readonly hasStdin: boolean;
  readonly onOutput: (stream: "stdout" | "stderr", text: string) => void;
  /** Called once, after all that the process wrote has been read. */
  readonly onEnd: (end: ProcessEnd) => void;
}

export type ProcessEnd = { readonly status: number } | { readonly signal: string };

export interface TaskProcess {
  readonly input: Readable;
  readonly output: Writable;
  readonly kill: () => void;
}

/** The file of this installation's `nk-ts/runtime`. */
export function runtimePath(): string {
  return createRequire(import.meta.url).resolve("nk-ts/runtime");
}

/** Opens the link before the program's first line, so that a program that never uses IPC is watched as well. */
function preload(): string {
  const runtime = JSON.stringify(pathToFileURL(runtimePath()).href);
  const code = `if (process.env.${taskMark}) (await import(${runtime})).thisTask();`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

/** Throws when the system refuses at once. */
export function startProcess(plan: ProcessPlan, reaper: Reaper): TaskProcess {
  const child = spawn(
    process.execPath,
    ["--enable-source-maps", "--import", preload(), "--", plan.program, ...plan.args],
    {
      cwd: plan.cwd,
      env: { ...process.env, ...plan.env, [taskMark]: "1" },
      stdio: [plan.hasStdin ? "inherit" : "ignore", "pipe", "pipe", "pipe", "pipe"],
      detached: usesGroups,
    },
  );
  child.on("error", () => undefined);
  const { pid } = child;
  if (pid === undefined) throw new Error("the system could not create its process");
  reaper.watch(pid);

  let hasExited = false;
  const kill = (): void => {
    try {
      if (!hasExited) process.kill(usesGroups ? -pid : pid, "SIGKILL");
    } catch {
      // The group is empty already.
    }
  };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream]?.setEncoding("utf8").on("data", (text: string) => plan.onOutput(stream, text));
  }
  // Nothing is meant to come this way, but unread bytes would keep the stream from closing.
  (child.stdio[fromKernel] as Readable).resume();
  child.on("exit", () => {
    if (usesGroups) kill();
    hasExited = true;
    reaper.forget(pid);
    const abandon = (): void => child.stdio.forEach((stream) => stream?.destroy());
    const timer = setTimeout(() => setImmediate(abandon), drainTime);
    child.on("close", () => clearTimeout(timer));
  });
  child.on("close", (status, signal) => plan.onEnd(signal === null ? { status: status ?? 1 } : { signal }));
  return { input: child.stdio[toKernel] as Readable, output: child.stdio[fromKernel] as Writable, kill };
}
