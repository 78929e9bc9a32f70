import { link } from "./link.js";

/** Starts a task that the configuration lists with `start: on-demand`. The policy decides it as this task's `execute`. */
export async function startTask(name: string): Promise<void> {
  await link().callKernel("start", [name]);
}

/** Stops a task that this one has started, and resolves once its process is gone. */
export async function stopTask(name: string): Promise<void> {
  await link().callKernel("stop", [name]);
}
