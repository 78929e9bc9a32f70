import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { type CancellationToken, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import type { Projects } from "../projects.js";
import type { Answer, Job, Note, Order } from "./protocol.js";

/** Milliseconds without an edit before a run starts. */
const pause = 150;
/** A run whose input has changed gets this long to end by itself, since a new process starts cold. */
const grace = 1500;

interface Run {
  readonly version: number;
  readonly started: number;
  readonly ended: Promise<unknown>;
  answer?: Answer;
}

/** A process that does one order at a time. */
class Worker {
  run: Run | undefined;
  readonly #path: string;
  #child: ChildProcess | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  start(order: Order, version: number): Run {
    const child = this.#child?.connected ? this.#child : this.#spawn();
    const ended = new Promise<Answer>((resolve) => {
      const end = (answer: Answer): void => {
        child.off("message", end).off("close", fail).off("error", fail);
        resolve(answer);
      };
      const fail = (): void => end({ failure: "its process ended" });
      child.on("message", end).on("close", fail).on("error", fail).send(order);
    });
    const run: Run = { version, started: performance.now(), ended: ended.then((it) => (run.answer = it)) };
    return (this.run = run);
  }

  stop(): void {
    this.#child?.kill("SIGKILL");
    this.#child = this.run = undefined;
  }

  #spawn(): ChildProcess {
    const child = fork(this.#path, { stdio: ["ignore", "ignore", "inherit", "ipc"], execArgv: [] });
    child.on("error", () => undefined);
    try {
      if (child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // It then shares the processor on equal terms.
    }
    return (this.#child = child);
  }
}

/** Runs tests and goals, each in a process of their own, so that no other request waits for them. */
export class Results {
  readonly #projects: Projects;
  readonly #workers: Readonly<Record<Job, Worker>>;
  /** The last run of each job on each root. */
  readonly #runs = new Map<string, Run>();

  constructor(projects: Projects, workerPath: string) {
    this.#projects = projects;
    this.#workers = { tests: new Worker(workerPath), goals: new Worker(workerPath) };
  }

  /** Always of the newest texts: an edit during a run leads to another. */
  async of(job: Job, root: string, token: CancellationToken): Promise<readonly Note[]> {
    const [worker, key] = [this.#workers[job], `${job} ${root}`];
    for (let seen: number | undefined; !token.isCancellationRequested;) {
      const { version, files } = this.#projects;
      const last = this.#runs.get(key);
      if (last?.version === version && last.answer !== undefined) {
        if ("notes" in last.answer) return last.answer.notes;
        throw new ResponseError(LSPErrorCodes.RequestFailed, `cannot run the ${job}: ${last.answer.failure}`);
      }
      const running = (): Run | undefined => (worker.run?.answer === undefined ? worker.run : undefined);
      const busy = running();
      if (busy !== undefined && busy.version !== version && performance.now() - busy.started > grace) worker.stop();
      if (running() === undefined && seen === version)
        this.#runs.set(key, worker.start({ job, root, texts: [...files.texts] }, version));
      seen = version;
      await Promise.race([delay(pause), running()?.ended ?? []].flat());
    }
    return [];
  }

  stop(): void {
    for (const worker of Object.values(this.#workers)) worker.stop();
  }
}
