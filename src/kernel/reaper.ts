import { type ChildProcess, spawn } from "node:child_process";

/** Elsewhere than on Windows, each task leads a process group. Windows itself ends a dead process's children. */
export const usesGroups = process.platform !== "win32";

/** Keeps the last list that it reads, and kills it when its input ends. */
const script = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

/** Ends the tasks if the kernel dies, even by SIGKILL. A task that spins in a loop would never notice by itself. */
export class Reaper {
  readonly #groups = new Set<number>();
  #shell: ChildProcess | undefined;

  watch(pid: number): void {
    if (!usesGroups) return;
    this.#shell ??= startShell();
    this.#groups.add(pid);
    this.#update();
  }

  forget(pid: number): void {
    if (this.#groups.delete(pid)) this.#update();
  }

  close(): void {
    this.#shell?.stdin?.end();
  }

  #update(): void {
    this.#shell?.stdin?.write(`${[...this.#groups].map((pid) => -pid).join(" ")}\n`);
  }
}

function startShell(): ChildProcess {
  const shell = spawn("/bin/sh", ["-c", script], { detached: true, stdio: ["pipe", "ignore", "ignore"] });
  // With no shell, a task still ends when it finds its pipe closed.
  shell.on("error", () => undefined);
  shell.stdin.on("error", () => undefined);
  return shell;
}
