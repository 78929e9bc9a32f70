// `nk-ts`: the compiler. Nothing here prints or writes; each function returns its diagnostics and outputs.
export { check, type CheckResult } from "./operations/check.js";
export type { Diagnostic, Location } from "./diagnostics/diagnostic.js";
export { renderDiagnostic } from "./diagnostics/render.js";
export { build, type BuildOptions, type BuildResult } from "./operations/build.js";
export { generateEinit, type GenerateEinitOptions } from "./operations/generate-einit.js";
export { generateModule, type GenerateModuleOptions } from "./operations/generate-module.js";
export { generateTransport, type GenerateTransportOptions } from "./operations/generate-transport.js";
export type { Output } from "./emit/generated-file.js";
export type { GenerateResult } from "./operations/generated.js";
export { runTests, type TestOptions, type TestResult, type TestRun } from "./operations/test.js";
export { type GoalResult, verify, type VerifyOptions, type VerifyResult } from "./operations/verify.js";
export { describe, type DescribeResult } from "./operations/describe.js";
export { type ListedSolution, listSolutions, type SolutionList } from "./operations/solutions.js";
export type { Options } from "./solution/options.js";
export type { Host } from "./source/host.js";
export { createMemoryHost } from "./source/memory-host.js";
