import type { PolicyTables } from "./tables.js";

/** A call of a rule or an expression in the policy. */
export interface Site {
  /** Counts the policy's calls in source order. */
  readonly index: number;
  /** Relative to the folder of the top-level policy file. */
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly text: string;
  readonly object: string;
  readonly method: string;
}

export type Reason =
  | { readonly kind: "granted" }
  | { readonly kind: "no-rule" }
  | { readonly kind: "rule-denied"; readonly site: Site }
  | { readonly kind: "expression-failed"; readonly site: Site; readonly detail: string }
  | { readonly kind: "invalid-message" | "internal-failure"; readonly detail: string }
  /** Never a module's own: a host gives it to the record of what it refused by itself. */
  | { readonly kind: "kernel-refused"; readonly detail: string };

export function siteAt({ sites, files }: PolicyTables, index: number): Site {
  const [file = 0, line = 0, column = 0, text = "", object = "", method = ""] = sites[index] ?? [];
  return { index, path: files[file] ?? "", line, column, text, object, method };
}

export function formatSite({ text, path, line, column }: Site): string {
  return `\`${text}\` at ${path}:${line}:${column}`;
}

/** A reason in words, on one line. */
export function formatReason(reason: Reason): string {
  switch (reason.kind) {
    case "granted":
      return "every matching rule granted";
    case "no-rule":
      return "no rule matched";
    case "rule-denied":
      return `${formatSite(reason.site)} denied`;
    case "expression-failed":
      return `${formatSite(reason.site)} failed: ${reason.detail}`;
    case "invalid-message":
      return `invalid message: ${reason.detail}`;
    case "internal-failure":
      return `the security module failed: ${reason.detail}`;
    case "kernel-refused":
      return `the kernel refused: ${reason.detail}`;
  }
}
