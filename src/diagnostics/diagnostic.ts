export type Severity = "error" | "warning";

/** A place in a file as its author sees it. Lines and columns count from 1, in UTF-16 code units. */
export interface Location {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  /** How much of `sourceLine` is meant, from `column` on. */
  readonly length: number;
  readonly sourceLine: string;
}

export interface Diagnostic {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly hint: string | undefined;
  readonly location: Location;
}
