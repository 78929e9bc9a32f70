// `nk-ts`: the compiler. Nothing here prints or writes; each function returns its diagnostics and outputs.
export { check, type CheckResult } from "./analysis/check.js";
export type { Diagnostic, Location } from "./diagnostics/diagnostic.js";
export { renderDiagnostic } from "./diagnostics/render.js";
export { build, type BuildOptions, type BuildResult } from "./emit/build.js";
export { generateEinit, type GenerateEinitOptions } from "./emit/generate-einit.js";
export { generateModule, type GenerateModuleOptions } from "./emit/generate-module.js";
export { generateTransport, type GenerateTransportOptions } from "./emit/generate-transport.js";
export type { Output } from "./emit/generated-file.js";
export type { GenerateResult } from "./emit/result.js";
export { runTests, type TestOptions, type TestResult, type TestRun } from "./emit/run-tests.js";
export { describe, type DescribeResult } from "./solution/describe.js";
export type { Options } from "./solution/options.js";
export type { Host } from "./source/host.js";
export { createMemoryHost } from "./source/memory-host.js";
