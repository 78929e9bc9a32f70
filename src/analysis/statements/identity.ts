import { placeOf, type Span } from "../../diagnostics/span.js";
import { SourceFile } from "../../source/source-file.js";

/** The policy file that a span was parsed from, whichever template gave its text. */
export function pathOf({ file }: Span): string {
  return file instanceof SourceFile ? file.path : "";
}

/** The same in every policy that includes the file. The place is not enough: a template can make many spans of one. */
export function keyOf(span: Span): string {
  return `${placeOf(span)}@${span.start}`;
}
