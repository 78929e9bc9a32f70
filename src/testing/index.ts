// `nk-ts/testing`: runs a solution under its policy from a test, which can play any of its tasks.
export type { StandIn } from "./stand-in.js";
export { type DeniedEvent, type RunningSolution, type StartOptions, startSolution } from "./start-solution.js";
