// The regular expression dialect by its definition: every way to split the text is tried. There is no automaton.
import type { Random } from "./random.js";

export type Pattern =
  | { op: "set"; text: string; members: string; isInverted: boolean }
  | { op: "empty" }
  | { op: "!" | "*" | "+" | "?"; inner: Pattern }
  | { op: "" | "|" | "&"; left: Pattern; right: Pattern };

/** Patterns name only the first three, so the last stands for every other byte. */
const alphabet = [..."ab.~"];

const sets: [text: string, members: string, isInverted?: boolean][] = [
  ["a", "a"],
  ["b", "b"],
  ["\\.", "."],
  ["\\x{61}", "a"],
  ["\\o{142}", "b"],
  ["[a-b]", "ab"],
  ["[.a]", ".a"],
  ["[^a]", "a", true],
  ["[^b\\.]", "b.", true],
  [".", "", true],
];

export function randomPattern(random: Random, depth = 3): Pattern {
  const inner = () => randomPattern(random, depth - 1);
  const [text, members, isInverted = false] = random.pick(sets);
  return random.oneOf<Pattern>(
    [1, () => ({ op: "set", text, members, isInverted })],
    [0.1, () => ({ op: "empty" })],
    [depth, () => ({ op: random.pick(["!", "!", "*", "*", "+", "?"] as const), inner: inner() })],
    [depth, () => ({ op: random.pick(["", "", "|", "|", "&"] as const), left: inner(), right: inner() })],
  );
}

const tightness = { "&": 0, "|": 1, "": 2, "*": 3, "+": 3, "?": 3, "!": 4, set: 5, empty: 5 };

/** Has only the parentheses that the operators' priorities call for. */
export function printPattern(pattern: Pattern, needed = 0): string {
  const own = tightness[pattern.op];
  if (own < needed) return `(${printPattern(pattern)})`;
  if (pattern.op === "set") return pattern.text;
  if (pattern.op === "empty") return "()";
  if ("left" in pattern) return printPattern(pattern.left, own) + pattern.op + printPattern(pattern.right, own);
  return pattern.op === "!" ? `!${printPattern(pattern.inner, 5)}` : printPattern(pattern.inner, 4) + pattern.op;
}

export function matches(pattern: Pattern, text: string) {
  return accepts(pattern, Buffer.from(text).toString("latin1"));
}

const known = new WeakMap<Pattern, Map<string | number, boolean>>();

function remember(pattern: Pattern, question: string | number, answer: () => boolean) {
  const answers = known.get(pattern) ?? known.set(pattern, new Map()).get(pattern)!;
  return answers.get(question) ?? answers.set(question, answer()).get(question)!;
}

function canMatchLength(pattern: Pattern, length: number) {
  const extend = (text: string): boolean =>
    text.length === length ? accepts(pattern, text) : alphabet.some((byte) => extend(text + byte));
  return remember(pattern, length, () => extend(""));
}

function accepts(pattern: Pattern, bytes: string): boolean {
  const splits = (from: number, head: Pattern, tail: Pattern) => {
    for (let at = from; at <= bytes.length; at++)
      if (accepts(head, bytes.slice(0, at)) && accepts(tail, bytes.slice(at))) return true;
    return false;
  };
  return remember(pattern, bytes, () => {
    switch (pattern.op) {
      case "set":
        return bytes.length === 1 && pattern.members.includes(bytes) !== pattern.isInverted;
      case "empty":
        return bytes === "";
      case "!":
        return !accepts(pattern.inner, bytes) && canMatchLength(pattern.inner, bytes.length);
      case "?":
        return bytes === "" || accepts(pattern.inner, bytes);
      case "*":
        return bytes === "" || splits(1, pattern.inner, pattern);
      case "+":
        return accepts(pattern.inner, bytes) || splits(1, pattern.inner, pattern);
      case "":
        return splits(0, pattern.left, pattern.right);
      case "|":
        return accepts(pattern.left, bytes) || accepts(pattern.right, bytes);
      case "&":
        return accepts(pattern.left, bytes) && accepts(pattern.right, bytes);
    }
  });
}
