import { gatherDiagnostics, printLines } from "../terminal.js";
import { diagnosticAsJson, jsonLines } from "./diagnostics.js";

/**
 * Runs a command that writes files, and prints what it did. `work` gives undefined when it has printed a fault, and the
 * JSON then has only `diagnostics`. True on success.
 */
export async function printResult<Result extends object>(
  format: "text" | "json",
  work: () => Result | undefined | Promise<Result | undefined>,
  printText: (result: Result) => void,
): Promise<boolean> {
  if (format === "text") {
    const result = await work();
    if (result !== undefined) printText(result);
    return result !== undefined;
  }
  const [result, diagnostics] = await gatherDiagnostics(work);
  printLines(process.stdout, jsonLines({ ...result, diagnostics: diagnostics.map(diagnosticAsJson) }));
  return result !== undefined;
}
