import type { Location } from "./diagnostic.js";

export interface Locatable {
  locate(start: number, end: number): Location;
}

/** A range of offsets. Its line and column are worked out only when someone asks. */
export interface Span {
  readonly file: Locatable;
  readonly start: number;
  readonly end: number;
}

export function locate(span: Span): Location {
  return span.file.locate(span.start, span.end);
}

export function cover(first: Span, last: Span): Span {
  return { file: first.file, start: first.start, end: last.end };
}

/** For a place that is known without its file's text. */
export function spanAt(location: Location): Span {
  return { file: { locate: () => location }, start: 0, end: 0 };
}

/** Stands for a whole file or folder, when there is no text to point at. */
export function pathSpan(path: string): Span {
  return spanAt({ path, line: 1, column: 1, length: 0, sourceLine: "" });
}

export function formatLocation({ path, line, column }: Location): string {
  return `${path}:${line}:${column}`;
}

/** `path:line:column`, for messages that mention a second place. */
export function placeOf(span: Span): string {
  return formatLocation(locate(span));
}
