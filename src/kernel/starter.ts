import { ResultCode } from "../runtime/ipc/errors.js";
import type { TaskEnvironment } from "../runtime/task/protocol.js";
import { ask, refusalToOpen } from "./calls.js";
import { envMethod, envServerOf, parseEnvironment } from "./environment.js";
import { type Attempt, Denied, exchange, type Monitor } from "./monitor.js";
import type { RunOptions } from "./options.js";
import { Refusal } from "./refusal.js";
import { unmounted } from "./romfs.js";
import type { Actor, Task } from "./task.js";

export interface ProcessHost {
  readonly monitor: Monitor;
  /** Makes a task's process, which runs nothing of its program until it is greeted. Gives what went wrong, if anything. */
  spawn(task: Task, program: string, override: TaskEnvironment): string | undefined;
  greet(task: Task): void;
}

const failed = (message: string): Refusal => new Refusal(ResultCode.notConnected, message);

/** Takes a task from its description to its first line. A start that comes to nothing changes no state of the policy. */
export class Starter {
  /** The mount point of each image. */
  readonly mounts = new Map<string, string>();
  readonly #kernel: ProcessHost;
  readonly #findProgram: RunOptions["findProgram"];

  constructor(kernel: ProcessHost, findProgram: RunOptions["findProgram"]) {
    this.#kernel = kernel;
    this.#findProgram = findProgram;
  }

  programOf({ spec }: Task): string | undefined {
    return this.#findProgram({ ...spec, path: unmounted(spec.path, this.mounts) });
  }

  /**
   * Calls `onDone` once, at once unless the Env program is asked. A refusal's text follows the task's name, and the
   * caller must then remove the task. `call` is the call to the kernel that asks for the start, if one does.
   */
  start(
    parent: Actor,
    task: Task,
    program: string,
    onDone: (refusal: Refusal | undefined) => void,
    call: readonly Attempt[] = [],
  ): void {
    const { monitor } = this.#kernel;
    const execute: Attempt = { kind: "execute", src: parent, dst: task };
    const events = [execute, ...call] as const;
    const done = (refusal: Refusal | undefined): void =>
      onDone(
        refusal instanceof Denied
          ? new Refusal(refusal.code, `was denied its start: ${refusal.detail}`, refusal.told)
          : refusal,
      );
    const subject = monitor.createSubject(task.spec.className);
    if (typeof subject === "string") return done(monitor.refuse(execute, new Refusal(ResultCode.denied, subject)));
    task.subject = subject;
    task.state = "starting";
    task.origin = { parent, subject: parent.subject, program, time: performance.now() };
    const env = envServerOf(task);
    const refusal = env ? this.#admit(events, task, env) : monitor.decide(events, () => this.#spawn(task, program, {}));
    if (refusal === undefined && env !== undefined) return this.#askEnv(task, program, env, done);
    if (refusal === undefined) this.#kernel.greet(task);
    done(refusal);
  }

  #spawn(task: Task, program: string, override: TaskEnvironment): Refusal | undefined {
    const problem = this.#kernel.spawn(task, program, override);
    return problem === undefined ? undefined : failed(`could not be started: ${problem}`);
  }

  /** Decides the start together with the request for the task's environment. */
  #admit(events: readonly [Attempt, ...Attempt[]], task: Task, env: Task): Refusal | undefined {
    const { monitor } = this.#kernel;
    if (env.state !== "running" || refusalToOpen(task, env, 0))
      return monitor.decide(events, () => noEnvironment(env, "it is not running"));
    const [request] = exchange(task, env, envMethod);
    const refusal = monitor.decide([...events, request]);
    return refusal instanceof Denied && refusal.attempt === request
      ? noEnvironment(env, "the request was denied")
      : refusal;
  }

  #askEnv(task: Task, program: string, env: Task, onDone: (refusal: Refusal | undefined) => void): void {
    const [, response] = exchange(task, env, envMethod);
    const launch = (answer: Uint8Array): Refusal | undefined => {
      const refusal = this.#kernel.monitor.decide([response], () => {
        const values = parseEnvironment(answer);
        return typeof values === "string" ? noEnvironment(env, values) : this.#spawn(task, program, values);
      });
      if (refusal === undefined) this.#kernel.greet(task);
      return refusal instanceof Denied ? noEnvironment(env, "the response was denied") : refusal;
    };
    ask(task, 0, env, { topic: "environment", client: task.identity }, (answer) => {
      onDone(answer instanceof Refusal ? noEnvironment(env, "it did not answer") : launch(answer));
    });
  }
}

function noEnvironment(env: Task, problem: string): Refusal {
  return failed(`got no environment from \`${env.name}\`: ${problem}`);
}
