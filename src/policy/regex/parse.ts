import { limits } from "../../source/limits.js";

export type ByteRange = readonly [first: number, last: number];

export type Pattern =
  | { readonly kind: "bytes"; readonly ranges: readonly ByteRange[]; readonly inverted: boolean }
  | { readonly kind: "sequence" | "either" | "both"; readonly parts: readonly Pattern[] }
  | { readonly kind: "repeat"; readonly part: Pattern; readonly optional: boolean; readonly many: boolean }
  /** The strings that have a length which `part` can match, and that it does not match. */
  | { readonly kind: "exclude"; readonly part: Pattern };

export class RegexFault extends Error {
  readonly offset: number;

  constructor(problem: string, offset: number) {
    super(problem);
    this.offset = offset;
  }
}

const controls: Readonly<Record<string, number>> = { r: 13, n: 10, t: 9 };
const numericEscape = /x\{([\da-fA-F]+)\}|o\{([0-7]+)\}/y;
const characterKinds = [/\d/, /[a-z]/, /[A-Z]/];

export function parseRegex(source: string): Pattern {
  return new RegexParser(source).parse();
}

/** From the loosest operator to the tightest: `&`, `|`, concatenation, `* + ?`, `!`. */
class RegexParser {
  readonly #source: string;
  #at = 0;
  #depth = 0;

  constructor(source: string) {
    this.#source = source;
  }

  parse(): Pattern {
    const pattern = this.#group();
    return this.#at < this.#source.length ? this.#fail("`)` closes no group") : pattern;
  }

  #group(): Pattern {
    if (this.#atAny(")")) return { kind: "sequence", parts: [] };
    return this.#separated("both", "&", () => this.#separated("either", "|", () => this.#sequence()));
  }

  #separated(kind: "either" | "both", separator: string, next: () => Pattern): Pattern {
    const first = next();
    const parts = [first];
    while (this.#take(separator)) parts.push(next());
    return parts.length === 1 ? first : { kind, parts };
  }

  #sequence(): Pattern {
    const parts: Pattern[] = [];
    while (!this.#atAny("&|)")) parts.push(this.#repeated());
    return parts.length > 0
      ? { kind: "sequence", parts }
      : this.#fail("an operand is missing; write `()` for empty text");
  }

  #repeated(): Pattern {
    const part: Pattern = this.#take("!") ? { kind: "exclude", part: this.#atom() } : this.#atom();
    let [optional, many] = [false, false];
    for (;;) {
      if (this.#take("?")) optional = true;
      else if (this.#take("+")) many = true;
      else if (this.#take("*")) optional = many = true;
      else return optional || many ? { kind: "repeat", part, optional, many } : part;
    }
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
    if (this.#atAny("*+?!&|)]")) this.#fail("expected a character, a set or a group");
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
    return controls[character] ?? this.#fail(`unknown escape \`\\${character}\``, start);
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

  #fail(problem: string, offset = this.#at): never {
    throw new RegexFault(problem, offset);
  }
}
