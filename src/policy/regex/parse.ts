import { limits } from "../../source/limits.js";
import {
  escapeHint,
  type Habit,
  habitAt,
  idleIntersection,
  operandHint,
  stackedRepeat,
  wholeExclusion,
} from "./habits.js";

export type ByteRange = readonly [first: number, last: number];

export type Pattern =
  | { readonly kind: "bytes"; readonly ranges: readonly ByteRange[]; readonly inverted: boolean }
  | { readonly kind: "sequence" | "either" | "both"; readonly parts: readonly Pattern[] }
  | { readonly kind: "repeat"; readonly part: Pattern; readonly optional: boolean; readonly many: boolean }
  /** The strings that have a length which `part` can match, and that it does not match. */
  | { readonly kind: "exclude"; readonly part: Pattern };

export interface ParsedRegex {
  readonly pattern: Pattern;
  /** A `^` or `$` that stands where other dialects have an anchor. */
  readonly anchor: string | undefined;
  /** One of each kind. */
  readonly habits: readonly Habit[];
}

export class RegexFault extends Error {
  readonly offset: number;
  readonly hint: string | undefined;

  constructor(problem: string, offset: number, hint: string | undefined) {
    super(problem);
    this.hint = hint;
    this.offset = offset;
  }
}

const controls: Readonly<Record<string, number>> = { r: 13, n: 10, t: 9 };
const numericEscape = /x\{([\da-fA-F]+)\}|o\{([0-7]+)\}/y;
const namedClass = /\[:[a-z]+:\]/y;
const characterKinds = [/\d/, /[a-z]/, /[A-Z]/];

export function parseRegex(source: string): ParsedRegex {
  return new RegexParser(source).parse();
}

/** From the loosest operator to the tightest: `&`, `|`, concatenation, `* + ?`, `!`. */
class RegexParser {
  readonly #source: string;
  readonly #habits = new Map<string, Habit>();
  #anchor: string | undefined;
  #at = 0;
  #depth = 0;

  constructor(source: string) {
    this.#source = source;
  }

  parse(): ParsedRegex {
    const pattern = this.#group();
    if (this.#at < this.#source.length) this.#fail("`)` closes no group");
    const isBoundedGroup = /^!\([^*+]*$/.test(this.#source);
    if (isBoundedGroup && onlyPart(pattern)?.kind === "exclude") this.#note(wholeExclusion);
    return { pattern, anchor: this.#anchor, habits: [...this.#habits.values()] };
  }

  #group(): Pattern {
    if (this.#atAny(")")) return { kind: "sequence", parts: [] };
    return this.#separated("both", "&", () => this.#separated("either", "|", () => this.#sequence()));
  }

  #separated(kind: "either" | "both", separator: string, next: () => Pattern): Pattern {
    const first = next();
    const parts = [first];
    while (this.#take(separator)) parts.push(next());
    if (kind === "both" && parts.length > 1 && parts.some((part) => isAnyText(onlyPart(part))))
      this.#note(idleIntersection);
    return parts.length === 1 ? first : { kind, parts };
  }

  #sequence(): Pattern {
    const parts: Pattern[] = [];
    // The first character of each part that is not `.*`.
    const signs: string[] = [];
    while (!this.#atAny("&|)")) {
      const character = this.#source.charAt(this.#at);
      const part = this.#repeated();
      parts.push(part);
      if (!isAnyText(part)) signs.push(character);
    }
    const isSearchedFor = signs.length === 1 && parts.length === 3;
    if (!isSearchedFor) this.#anchor ??= signs[0] === "^" ? "^" : signs.at(-1) === "$" ? "$" : undefined;
    return parts.length > 0
      ? { kind: "sequence", parts }
      : this.#fail("an operand is missing; write `()` for empty text");
  }

  #repeated(): Pattern {
    this.#note(habitAt(this.#source, this.#at));
    const part: Pattern = this.#take("!") ? { kind: "exclude", part: this.#atom() } : this.#atom();
    const start = this.#at;
    while (this.#take("?") || this.#take("+") || this.#take("*"));
    const signs = this.#source.slice(start, this.#at);
    if (signs.length > 1) this.#note(stackedRepeat(signs.slice(0, 2)));
    return signs === "" ? part : { kind: "repeat", part, optional: /[?*]/.test(signs), many: /[+*]/.test(signs) };
  }

  #atom(): Pattern {
    const start = this.#at;
    if (this.#take(".")) return { kind: "bytes", ranges: [], inverted: true };
    if (this.#take("[")) return this.#set(start);
    if (this.#take("(")) {
      if (++this.#depth > limits.nesting) this.#fail(`groups are nested more than ${limits.nesting} deep`);
      const inner = this.#group();
      this.#depth--;
      return this.#take(")") ? inner : this.#fail("`(` is never closed", start);
    }
    if (this.#atAny("*+?!&|)]"))
      this.#fail(
        "expected a character, a set or a group",
        start,
        operandHint(this.#source[start - 1], this.#source.charAt(start)),
      );
    const byte = this.#character();
    return { kind: "bytes", ranges: [[byte, byte]], inverted: false };
  }

  #set(start: number): Pattern {
    const inverted = this.#take("^");
    const ranges: ByteRange[] = [];
    const isInnerHyphen = (): boolean => this.#source[this.#at] === "-" && (this.#source[this.#at + 1] ?? "]") !== "]";
    while (!this.#take("]")) {
      const from = this.#at;
      if (from === this.#source.length) this.#fail("`[` is never closed", start);
      namedClass.lastIndex = from;
      if (namedClass.test(this.#source))
        this.#fail("there are no named classes", from, "write ranges, as in `[a-zA-Z0-9]`");
      if (ranges.length > 0 && isInnerHyphen()) this.#fail("a literal `-` must come first or last in a set");
      const first = this.#character();
      ranges.push(isInnerHyphen() && this.#take("-") ? this.#range(first, this.#character(), from) : [first, first]);
    }
    return ranges.length > 0 ? { kind: "bytes", ranges, inverted } : this.#fail("a set cannot be empty", start);
  }

  #range(first: number, last: number, from: number): ByteRange {
    if (last <= first) this.#fail("a range must end above its start", from);
    const [a, b] = [first, last].map((byte) => characterKinds.find((kind) => kind.test(String.fromCharCode(byte))));
    const isWrittenPlainly = this.#at - from === 3;
    if (isWrittenPlainly && a && b && a !== b)
      this.#fail("a range must join two digits, or two letters of the same case", from);
    return [first, last];
  }

  #character(): number {
    const start = this.#at;
    const escaped = this.#take("\\");
    numericEscape.lastIndex = this.#at;
    const [spelling, hex, octal = ""] = (escaped && numericEscape.exec(this.#source)) || [];
    if (spelling !== undefined) {
      this.#at += spelling.length;
      const code = hex === undefined ? parseInt(octal, 8) : parseInt(hex, 16);
      return code < 0x100 ? code : this.#fail("a character's code must be below 256", start);
    }
    const character = this.#source[this.#at++] ?? this.#fail("the pattern ends in a backslash", start);
    if (character > "\x7f") this.#fail("only ASCII is allowed; write other bytes as `\\x{..}`", start);
    if (!escaped || !characterKinds.some((kind) => kind.test(character))) return character.charCodeAt(0);
    return controls[character] ?? this.#fail(`unknown escape \`\\${character}\``, start, escapeHint(character));
  }

  /** The end of the pattern counts as any of them. */
  #atAny(characters: string): boolean {
    return characters.includes(this.#source[this.#at] ?? "");
  }

  #take(character: string): boolean {
    const found = this.#source[this.#at] === character;
    if (found) this.#at++;
    return found;
  }

  #note(habit: Habit | undefined): void {
    if (habit !== undefined && !this.#habits.has(habit.meaning)) this.#habits.set(habit.meaning, habit);
  }

  #fail(problem: string, offset = this.#at, hint?: string): never {
    throw new RegexFault(problem, offset, hint);
  }
}

function onlyPart(pattern: Pattern): Pattern | undefined {
  return pattern.kind === "sequence" && pattern.parts.length === 1 ? pattern.parts[0] : undefined;
}

/** `.*` */
function isAnyText(pattern: Pattern | undefined): boolean {
  if (pattern?.kind !== "repeat" || !pattern.optional || !pattern.many) return false;
  return pattern.part.kind === "bytes" && pattern.part.inverted && pattern.part.ranges.length === 0;
}
