import { constants } from "node:os";
import type { Writable } from "node:stream";
import { type Command, type ProcessEnd, sendSignal, type Spawned } from "../hosting.js";
import { type Bubblewrap, startSandbox } from "./bubblewrap.js";
import { watchMemory } from "./memory.js";
import type { Walls } from "./walls.js";

/** Bubblewrap reports a death by a signal as a shell does. */
function unwrapped(end: ProcessEnd): ProcessEnd {
  const signal = Object.entries(constants.signals).find(([, number]) => "status" in end && end.status === 128 + number);
  return signal === undefined ? end : { signal: signal[0] };
}

/** A copy, since a task could write to a terminal, pipe or file that it held itself. */
function relayInput(input: Writable): void {
  process.stdin.pipe(input);
  input.on("close", () => {
    process.stdin.unpipe(input);
    // Other tasks may still be reading, and otherwise the stream must not keep this process alive.
    if (process.stdin.listenerCount("data") > 0) process.stdin.resume();
    else process.stdin.pause();
  });
}

export function spawnConfined(bubblewrap: Bubblewrap, walls: Walls, { args, env, hasStdin }: Command): Spawned {
  const { child, info } = startSandbox(bubblewrap, walls, args, env);
  /** The first process inside. It leads the task's group, ignores signals but SIGKILL, and takes all others with it. */
  let init: number | undefined;
  /** How the task has ended, if by a kill from here. */
  let killed: ProcessEnd | undefined;
  const kill = (end: ProcessEnd): void => {
    killed ??= end;
    // Killing the process outside instead could leave one inside that is not yet tied to it.
    if (init !== undefined) sendSignal(init, "SIGKILL");
  };
  const signal = (name: NodeJS.Signals): void => {
    // Until the group exists there is no Node, and so no handler that a signal could run.
    if (name === "SIGKILL" || init === undefined || !sendSignal(-init, name)) kill({ signal: name });
  };

  let told = "";
  info?.setEncoding("utf8").on("data", (text: string) => {
    const pid = /"child-pid":\s*(\d+)\D/.exec((told += text))?.[1];
    if (pid === undefined || init !== undefined || child.exitCode !== null || child.signalCode !== null) return;
    init = Number(pid);
    if (killed !== undefined) return kill(killed);
    const { memory } = walls;
    if (memory === undefined) return;
    const cause = `was killed: it took more than its ${Math.round(memory / 2 ** 20)} MiB of memory`;
    const onExcess = (): void => kill({ signal: "SIGKILL", cause });
    child.on("exit", watchMemory(init, memory, onExcess));
  });

  const input = child.pid === undefined ? undefined : child.stdin?.on("error", () => undefined);
  if (input && hasStdin) relayInput(input);
  else input?.end();
  return { child, signal, explain: (end) => ("status" in end && end.status === 0 ? end : (killed ?? unwrapped(end))) };
}
