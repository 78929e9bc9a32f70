import { link } from "./link.js";
import type { TaskEnd } from "./protocol.js";

/** Starts a task that the configuration lists with `start: on-demand`. The policy decides it as this task's `execute`. */
export async function startTask(name: string): Promise<void> {
  await link().callKernel("start", [name]);
}

/** Stops a task that this one has started, and resolves once its process is gone. */
export async function stopTask(name: string): Promise<void> {
  await link().callKernel("stop", [name]);
}

/** Tells how a task ended after this one last started it, and waits for that if need be. A restart is no end. */
export async function waitForTask(name: string): Promise<TaskEnd> {
  return await link().callKernel("wait", [name]);
}
