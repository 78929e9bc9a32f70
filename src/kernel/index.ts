// `nk-ts/kernel`: the host that starts a solution's processes and mediates their IPC.
export type { Einit, EinitProgram, TaskSpec, WaitEvent, WaitFor } from "./einit.js";
export type { Denial, RunListeners, RunOptions, RunResult, TaskFailure, TaskLifeCycle } from "./options.js";
export { runSolution } from "./run.js";
