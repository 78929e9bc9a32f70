import { createRequire } from "node:module";
import { join } from "node:path";

/** The folder in which this copy of the package is installed. */
export function packageRoot(): string {
  return join(createRequire(import.meta.url).resolve("nk-ts"), "../..");
}
