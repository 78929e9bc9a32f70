import { utf16Order } from "../../source/decode.js";
import { encodeLike } from "../../source/encode.js";
import { lastAtOrBefore } from "../../source/search.js";
import type { Range } from "./sheet.js";

export interface Edit extends Range {
  readonly text: string;
}

/** From line `at` on, so many lines go and so many come. */
interface Change {
  readonly at: number;
  readonly removed: number;
  readonly added: number;
}

export interface Rewritten {
  readonly bytes: Uint8Array;
  /** The hunks of a unified diff, as text, and in the file's own bytes and line ends, which is what `patch` needs. */
  readonly hunks: string;
  readonly rawHunks: Uint8Array;
}

const context = 3;

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** One character for each byte, cut where `decode` sees the end of a line. */
const rawLinesOf = (bytes: Uint8Array): string[] =>
  Array.from(bytes, (byte) => String.fromCharCode(byte))
    .join("")
    .match(/[^\r\n]*(?:\r\r\n|\r\n?|\n)|[^\r\n]+/g) ?? [];

const bytesOf = (text: string): Uint8Array => Uint8Array.from(text, (it) => it.charCodeAt(0));

/** `edits` are in order, and count in `text`, which is `original` decoded. Other lines keep their very bytes. */
export function rewrite(original: Uint8Array, text: string, edits: readonly Edit[]): Rewritten {
  const [old, now] = [linesOf(text), linesOf(applied(text, edits, { start: 0, end: text.length }))];
  const changes = changesOf(text, old, edits);
  const hunks = hunksOf(old, now, changes);
  const encoded = encodeLike(original, now.join(""));
  const [rawOld, fresh] = [rawLinesOf(original), rawLinesOf(encoded)];
  if (utf16Order(original) !== undefined || rawOld.length !== old.length || fresh.length !== now.length)
    return { bytes: encoded, hunks, rawHunks: new TextEncoder().encode(hunks) };
  let [from, rawNow] = [0, new Array<string>()];
  for (const { at, removed, added } of changes) {
    const start = rawNow.length + at - from;
    [from, rawNow] = [at + removed, rawNow.concat(rawOld.slice(from, at), fresh.slice(start, start + added))];
  }
  rawNow = rawNow.concat(rawOld.slice(from));
  return { bytes: bytesOf(rawNow.join("")), hunks, rawHunks: bytesOf(hunksOf(rawOld, rawNow, changes)) };
}

function applied(text: string, edits: readonly Edit[], { start, end }: Range): string {
  let [result, from] = ["", start];
  for (const edit of edits)
    [result, from] = [result + text.slice(from, edit.start) + edit.text, Math.max(from, edit.end)];
  return result + text.slice(from, end);
}

function changesOf(text: string, lines: readonly string[], edits: readonly Edit[]): Change[] {
  const starts = [0];
  for (const { length } of lines) starts.push((starts.at(-1) ?? 0) + length);
  const lineAt = (offset: number): number => Math.min(lastAtOrBefore(starts, offset), lines.length - 1);
  const groups: { first: number; last: number; edits: Edit[] }[] = [];
  for (const edit of edits) {
    const [group, first, last] = [groups.at(-1), lineAt(edit.start), lineAt(edit.end)];
    if (group === undefined || first > group.last + 1) groups.push({ first, last, edits: [edit] });
    else Object.assign(group, { last: Math.max(group.last, last), edits: [...group.edits, edit] });
  }
  return groups.map(({ first, last, edits: own }) => {
    const old = lines.slice(first, last + 1);
    const now = linesOf(applied(text, own, { start: starts[first] ?? 0, end: starts[last + 1] ?? 0 }));
    const most = Math.min(old.length, now.length);
    let [head, tail] = [0, 0];
    // The first line may hold a byte-order mark, which only the encoder puts in its place.
    const isTop = first === 0;
    while (head < most && old[head] === now[head]) head++;
    while (head + tail < most - Number(isTop && head === 0) && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
    return { at: first + head, removed: old.length - head - tail, added: now.length - head - tail };
  });
}

function hunksOf(old: readonly string[], now: readonly string[], changes: readonly Change[]): string {
  const marked = (sign: string, lines: readonly string[], start: number, end: number): string =>
    lines
      .slice(start, end)
      .map((line) => sign + line + (line.endsWith("\n") ? "" : "\n\\ No newline at end of file\n"))
      .join("");
  const rangeOf = (start: number, count: number): string => `${start + Math.min(count, 1)},${count}`;
  let [text, body, shift] = ["", "", 0];
  let open: { readonly start: number; readonly shift: number } | undefined;
  for (const [index, { at, removed, added }] of changes.entries()) {
    if (open === undefined) {
      open = { start: Math.max(0, at - context), shift };
      body = marked(" ", old, open.start, at);
    }
    body += marked("-", old, at, at + removed) + marked("+", now, at + shift, at + shift + added);
    shift += added - removed;
    const next = changes[index + 1]?.at ?? Infinity;
    const isJoined = next - at - removed <= 2 * context;
    const end = isJoined ? next : Math.min(old.length, at + removed + context);
    body += marked(" ", old, at + removed, end);
    if (isJoined) continue;
    const count = end - open.start;
    text += `@@ -${rangeOf(open.start, count)} +${rangeOf(open.start + open.shift, count + shift - open.shift)} @@\n${body}`;
    open = undefined;
  }
  return text;
}
