import { isOff } from "../../source/references.js";
import { samplesOf } from "./options.js";
import type { State } from "./state.js";
import { isKnown, piecesOf } from "./unknowns.js";
import { integerOf, regexFor, splitList } from "./values.js";

/** A truth value; or a text that holds the unknowns on which it depends. */
export type Truth = boolean | string;

/** Whether a value is none of CMake's false ones. */
export function truthOf(state: State, value: string): Truth {
  if (isKnown(value)) return !isOff(value);
  const unknown = state.unknowns.whole(value);
  if (unknown?.isOther === true) return true;
  noteTested(state, value, "truth");
  return value;
}

export function noteTested(state: State, value: string, how: "truth" | "defined"): void {
  for (const name of state.unknowns.optionsOf(value, { guards: false })) {
    state.context.options.usesOf(name).tests.add(how);
  }
}

/** Notes the texts that would make a value equal to each of some others. */
export function noteTexts(state: State, value: string, others: readonly string[], isOrdered = false): void {
  const pieces = piecesOf(value);
  if (pieces.length !== 3) return;
  const [before = "", , after = ""] = pieces;
  const fitting = others.filter(
    (it) => isKnown(it) && it.startsWith(before) && it.slice(before.length).endsWith(after),
  );
  for (const name of state.unknowns.optionsOf(value, { guards: false })) {
    const uses = state.context.options.usesOf(name);
    for (const text of fitting) uses.texts.add(text.slice(before.length, text.length - after.length));
    uses.isOrdered ||= isOrdered;
  }
}

/** An option that was taken to be "any other text" equals nothing that it is compared with. */
function isOther(state: State, value: string): boolean {
  return !isKnown(value) && state.unknowns.within(value).every((it) => it.isOther);
}

export function isAmong(state: State, value: string, items: readonly string[]): Truth {
  if (items.includes(value)) return true;
  const open = items.filter((item) => !isKnown(item));
  if (isKnown(value)) {
    for (const item of open) noteTexts(state, item, [value]);
    return open.every((item) => isOther(state, item)) ? false : open.join("");
  }
  noteTexts(state, value, items);
  return open.length === 0 && isOther(state, value) ? false : value + open.join("");
}

/** Sets `CMAKE_MATCH_n`: to a match's groups, to nothing, or to an unknown. */
export function setMatches(state: State, match: readonly (string | undefined)[] | string): void {
  for (let i = 0; i < 10; i++) {
    const name = `CMAKE_MATCH_${i}`;
    const value = typeof match === "string" ? match : (match[i] ?? "");
    if (value !== (state.scope.get(name) ?? "")) state.set(name, value);
  }
  const count = typeof match === "string" ? match : Math.max(0, match.findLastIndex(Boolean));
  state.set("CMAKE_MATCH_COUNT", String(count));
}

function matches(state: State, value: string, pattern: string): Truth {
  if (isKnown(value + pattern)) {
    const match = regexFor(pattern, value)?.exec(value);
    setMatches(state, match === undefined ? state.unknown() : (match ?? []));
    return match === undefined ? state.unknown() : match !== null;
  }
  const samples = isKnown(pattern) ? samplesOf(pattern) : [];
  noteTexts(state, value, samples);
  const fails = samples.length > 0 && state.unknowns.whole(value)?.isOther === true;
  setMatches(state, fails ? [] : state.unknowns.add({ span: state.span, guard: value + pattern }));
  return fails ? false : value + pattern;
}

function compareVersions(left: string, right: string): number {
  const [a = [], b = []] = [left, right].map((text) => (/^[\d.]*/.exec(text)?.[0] ?? "").split(".").map(Number));
  for (let i = 0; i < Math.max(a.length, b.length); i++)
    if ((a[i] ?? 0) !== (b[i] ?? 0)) return (a[i] ?? 0) - (b[i] ?? 0);
  return 0;
}

function numberOf(text: string): number {
  return /^\s*0x[\da-f]/i.test(text) ? parseInt(text, 16) : parseFloat(text);
}

export const binaryTest =
  /^(?:(?:STR|VERSION_)?(?:EQUAL|(?:LESS|GREATER)(?:_EQUAL)?)|MATCHES|IN_LIST|PATH_EQUAL|IS_NEWER_THAN)$/;

/** One of the tests in `binaryTest`, on two values. */
export function compare(state: State, test: string, left: string, right: string): Truth {
  if (test === "MATCHES") return matches(state, left, right);
  if (test === "IN_LIST") return isAmong(state, left, splitList(right, true));
  if (test === "IS_NEWER_THAN") return state.unknown();
  if (test === "PATH_EQUAL") return isAmong(state, left.replace(/\/+/g, "/"), [right.replace(/\/+/g, "/")]);
  if (test === "STREQUAL" || (test === "EQUAL" && !isKnown(left + right))) return isAmong(state, left, [right]);
  if (!isKnown(left + right)) {
    const [open, bound] = isKnown(left) ? [right, left] : [left, right];
    const number = /^[LG]/.test(test) ? integerOf(bound) : undefined;
    if (number !== undefined) noteTexts(state, open, [number - 1, number, number + 1].map(String), true);
    if (test.startsWith("VERSION_") && isKnown(bound)) noteTexts(state, open, [bound, `${bound}.1`, "0"], true);
    return left + right;
  }
  const order = test.startsWith("STR")
    ? Number(left > right) - Number(left < right)
    : test.startsWith("VERSION_")
      ? compareVersions(left, right)
      : numberOf(left) - numberOf(right);
  return test.includes(order < 0 ? "LESS" : order > 0 ? "GREATER" : order === 0 ? "EQUAL" : "never");
}
