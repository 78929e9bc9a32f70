import { ResultCode } from "../runtime/ipc/errors.js";
import type { TaskEnvironment } from "../runtime/task/protocol.js";
import { ask, refusalToOpen } from "./calls.js";
import { envMethod, envServerOf, parseEnvironment } from "./environment.js";
import type { Kernel } from "./kernel.js";
import { type Attempt, Denied, exchange } from "./monitor.js";
import type { RunOptions } from "./options.js";
import { Refusal } from "./refusal.js";
import { unmounted } from "./romfs.js";
import type { Actor, Task } from "./task.js";

const failed = (message: string): Refusal => new Refusal(ResultCode.notConnected, message);

/** Takes a task from its description to its first line. A start that comes to nothing changes no state of the policy. */
export class Starter {
  /** The mount point of each image. */
  readonly mounts = new Map<string, string>();
  readonly #kernel: Kernel;
  readonly #findProgram: RunOptions["findProgram"];

  constructor(kernel: Kernel, findProgram: RunOptions["findProgram"]) {
    this.#kernel = kernel;
    this.#findProgram = findProgram;
  }

  programOf({ spec }: Task): string | undefined {
    return this.#findProgram({ ...spec, path: unmounted(spec.path, this.mounts) });
  }

  /**
   * Calls `onDone` once, at once unless the Env program is asked. A refusal's text follows the task's name, and the
   * caller must then remove the task.
   */
  start(parent: Actor, task: Task, program: string, onDone: (refusal: Refusal | undefined) => void): void {
    const { monitor } = this.#kernel;
    const execute: Attempt = { kind: "execute", src: parent, dst: task };
    const denied = (reason: string): Refusal => new Refusal(ResultCode.denied, `was denied its start: ${reason}`);
    const subject = monitor.createSubject(task.spec.className);
    if (typeof subject === "string") {
      monitor.refuse(execute, new Refusal(ResultCode.denied, subject));
      return onDone(denied(subject));
    }
    task.subject = subject;
    task.state = "starting";
    const env = envServerOf(task);
    const refusal =
      env === undefined
        ? monitor.decide([execute], () => this.#spawn(task, program, {}))
        : this.#admit(execute, task, env);
    if (refusal !== undefined) onDone(refusal instanceof Denied ? denied(refusal.detail) : refusal);
    else if (env !== undefined) this.#askEnv(task, program, env, onDone);
    else {
      this.#kernel.greet(task);
      onDone(undefined);
    }
  }

  #spawn(task: Task, program: string, override: TaskEnvironment): Refusal | undefined {
    const problem = this.#kernel.spawn(task, program, override);
    return problem === undefined ? undefined : failed(`could not be started: ${problem}`);
  }

  /** Decides the start together with the request for the task's environment. */
  #admit(execute: Attempt, task: Task, env: Task): Refusal | undefined {
    const { monitor } = this.#kernel;
    if (env.state !== "running" || refusalToOpen(task, env, 0))
      return monitor.decide([execute], () => noEnvironment(env, "it is not running"));
    const [request] = exchange(task, env, envMethod);
    const refusal = monitor.decide([execute, request]);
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
