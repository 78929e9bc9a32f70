import type { Awaitable, Dispatcher } from "../ipc/transport.js";
import { link } from "./link.js";
import type { TaskEnvironment, TaskIdentity } from "./protocol.js";

/** The name and process class that init.yaml gives this task. */
export function thisTask(): TaskIdentity {
  const { name, className } = link().greeting;
  return { name, className };
}

/** Answers every request to this task from now on. Those that came earlier have waited. */
export function serve(dispatcher: Dispatcher): void {
  link().server.serve(dispatcher);
}

/** Ends a `wait_for: ready` on this task. */
export async function notifyReady(): Promise<void> {
  await link().callKernel("ready", []);
}

/** Makes this task the Env program. Each task with a channel to it starts with what `environmentOf` gives. */
export function serveEnvironment(environmentOf: (task: TaskIdentity) => Awaitable<TaskEnvironment | undefined>): void {
  link().server.respondTo("environment", ({ client }) => environmentOf(client));
}
