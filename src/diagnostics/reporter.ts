import { type ArgumentsOf, catalogue, type Code } from "./catalogue.js";
import type { Diagnostic, Severity } from "./diagnostic.js";
import { showUnsetVariables } from "./stand-in.js";
import { locate, type Span } from "./span.js";

/** Collects diagnostics. A fault that is met again, as in a file that several policies include, is kept once. */
export class Reporter {
  readonly #diagnostics = new Map<string, Diagnostic>();
  readonly #waived = new Set<Code>();
  #errorReports = 0;

  /** Grows with every error, repeats too, so that a stage can tell whether it met one. */
  get errorReports(): number {
    return this.#errorReports;
  }

  get diagnostics(): Diagnostic[] {
    return [...this.#diagnostics.values()];
  }

  /** From now on, these are no faults. */
  waive(...codes: Code[]): void {
    for (const code of codes) this.#waived.add(code);
  }

  report<C extends Code>(code: C, span: Span, args: ArgumentsOf<C>, severity?: Severity): void {
    if (this.#waived.has(code)) return;
    const entry = catalogue[code];
    const location = locate(span);
    const message = showUnsetVariables(entry.text(args));
    const diagnostic = { code, severity: severity ?? entry.severity, message, hint: entry.hint(args), location };
    if (diagnostic.severity === "error") this.#errorReports++;
    const key = [location.path, location.line, location.column, code, message].join("\0");
    if (this.#diagnostics.get(key)?.severity !== "error") this.#diagnostics.set(key, diagnostic);
  }
}
