import { join } from "node:path";

/** The folder in which this copy of the package is installed. */
export function packageRoot(): string {
  // Importing it would load Node's loader of ES modules at every start.
  const { createRequire } = process.getBuiltinModule("module");
  return join(createRequire(import.meta.url).resolve("nk-ts"), "../..");
}
