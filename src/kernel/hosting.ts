// How a task's process comes to be: in the open, or as the `run` command arranges it.
import { type ChildProcess, spawn } from "node:child_process";
import type { Gate } from "./gate.js";
import { usesGroups } from "./reaper.js";

/** `cause` tells why the host itself killed the process, in words that follow the task's name. */
export type ProcessEnd = { readonly status: number } | { readonly signal: string; readonly cause?: string };

/** A run of Node. */
export interface Command {
  readonly task: string;
  readonly args: readonly string[];
  /** The task's own variables. */
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string | undefined;
  readonly hasStdin: boolean;
}

export interface Spawned {
  /** It leads a process group, and its descriptors 1 to 4 are pipes. */
  readonly child: ChildProcess;
  /** Reaches the task's Node process and its children. */
  readonly signal: (name: NodeJS.Signals) => void;
  /** Turns the child's end into the task's. */
  readonly explain?: (end: ProcessEnd) => ProcessEnd;
}

export interface Hosting {
  /** The file of the `nk-ts/runtime` that the programs import. By default, this installation's. */
  readonly runtime?: string;
  readonly spawn: (command: Command) => Spawned;
  readonly gate?: Gate;
}

/** A negative `pid` is a group. Says whether there was one to get the signal. */
export function sendSignal(pid: number, name: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

export function spawnOpen({ args, env, cwd, hasStdin }: Command): Spawned {
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: [hasStdin ? "inherit" : "ignore", "pipe", "pipe", "pipe", "pipe"],
    detached: usesGroups,
  });
  const signal = (name: NodeJS.Signals): void => {
    if (child.pid !== undefined) sendSignal(usesGroups ? -child.pid : child.pid, name);
  };
  return { child, signal };
}
