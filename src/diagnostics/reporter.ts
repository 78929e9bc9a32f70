import { type ArgumentsOf, catalogue, type Code } from "./catalogue.js";
import type { Diagnostic, Location, Severity } from "./diagnostic.js";
import { showUnsetVariables } from "./stand-in.js";
import { locate, type Span } from "./span.js";

/** Errors kept for one file. */
const maxErrors = 1000;

/** Collects diagnostics. A fault that is met again, as in a file that several policies include, is kept once. */
export class Reporter {
  readonly #diagnostics = new Map<string, Diagnostic>();
  readonly #waived = new Set<Code>();
  readonly #errorsByPath = new Map<string, number>();
  #errorReports = 0;
  #trial: { errors: number } | undefined;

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

  /** Runs a check of text that is not the user's, and keeps nothing that it reports. Undefined if there was an error. */
  trial<T>(check: () => T): T | undefined {
    const trial = (this.#trial = { errors: 0 });
    try {
      const result = check();
      return trial.errors === 0 ? result : undefined;
    } finally {
      this.#trial = undefined;
    }
  }

  report<C extends Code>(code: C, span: Span, args: ArgumentsOf<C>, severity?: Severity): void {
    if (this.#waived.has(code)) return;
    const isError = (severity ?? catalogue[code].severity) === "error";
    if (this.#trial !== undefined) {
      this.#trial.errors += Number(isError);
      return;
    }
    const location = locate(span);
    const kept = this.#errorsByPath.get(location.path) ?? 0;
    if (isError) this.#errorReports++;
    if (isError && kept > maxErrors) return;
    let diagnostic = worded(code, location, args, severity);
    const key = identityOf(diagnostic);
    if (this.#diagnostics.get(key)?.severity === "error") return;
    if (isError) this.#errorsByPath.set(location.path, kept + 1);
    if (isError && kept === maxErrors) {
      diagnostic = worded("limit-exceeded", location, { what: "the number of errors in this file", limit: maxErrors });
    }
    this.#diagnostics.set(key, diagnostic);
  }
}

/** The same for each report of one fault. */
export function identityOf({ location, code, message }: Diagnostic): string {
  return [location.path, location.line, location.column, code, message].join("\0");
}

function worded<C extends Code>(code: C, location: Location, args: ArgumentsOf<C>, severity?: Severity): Diagnostic {
  const entry = catalogue[code];
  const message = showUnsetVariables(entry.text(args));
  return { code, severity: severity ?? entry.severity, message, hint: entry.hint(args), location };
}
