import type { ArgumentsOf, Code } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { Span } from "../../diagnostics/span.js";
import { keyOf } from "../statements/identity.js";

/** What a lint found in one policy. It becomes a warning if every policy that includes the file has it too. */
export interface Finding {
  readonly span: Span;
  /** The same in every policy in which the finding holds. */
  readonly key: string;
  /** The text there is merely of no use, which is no fault if other values give it one. */
  readonly isIdle?: boolean;
  readonly report: (reporter: Reporter) => void;
}

/** `claim` tells apart the findings that one code can have at one place. */
export function finding<C extends Code>(code: C, span: Span, args: ArgumentsOf<C>, claim = ""): Finding {
  return { span, key: `${code} ${keyOf(span)} ${claim}`, report: (reporter) => reporter.report(code, span, args) };
}
