// Reads the YAML that nearly every file keeps to: maps, lists, comments, and scalars on one line with no escapes.
// The full parser takes seconds for a megabyte. It reads whatever this gives up on, and words every fault.
import { limits } from "../source/limits.js";
import { emptyNode, type YamlNode, type YamlPair } from "./yaml-tree.js";

const quoted = String.raw`"[^"\\\n]*"|'[^'\n]*'`;
const scalarWithout = (signs: string): RegExp => {
  const first = String.raw`(?!---|\.\.\.)(?:[^\s\-?:,[\]{}#&*!|>'"%@\x60]|-(?=[^\s${signs}]))`;
  const next = String.raw`[^\s:#${signs}]|:(?=[^\s${signs}])|(?<! )#| +(?=[^\s#${signs}])`;
  return new RegExp(`${quoted}|${first}(?:${next})*`, "y");
};
const blockScalar = scalarWithout("");
const flowScalar = scalarWithout(String.raw`,[\]{}`);
const key = /(?:\w[\w./-]{0,999}|"[^"\\\n]{0,999}"|'[^'\n]{0,999}')(?=:(?:[ \n]|$))/y;
const jsonKey = /"[^"\\\n]{0,999}"(?=:)/y;
/** Tabs and characters that only look like spaces or dashes. They do no harm in a comment. */
const doubtful = /[^\n -~\u00a1-\u200f\u2016-\u2027\u2030-\ufefe]/;

class NotSimple extends Error {}

/** The file's tree, or the offset at which it stops being simple. */
export function readSimpleYaml(text: string): YamlNode | number {
  const reader = new SimpleReader(text);
  try {
    return reader.document();
  } catch (failure) {
    if (failure instanceof NotSimple) return reader.at;
    throw failure;
  }
}

/** Between values, `at` is on the next character that is neither blank nor in a comment. */
class SimpleReader {
  at = 0;
  readonly #text: string;
  #lineStart = 0;
  /** Where the last value or sign ended. */
  #end = 0;

  constructor(text: string) {
    this.#text = text;
  }

  document(): YamlNode {
    this.#pass(0);
    if (this.#column === 0 && this.#text.startsWith("---\n", this.at)) this.#pass(3);
    const node = this.#block(-1, 0);
    this.#expect(this.at === this.#text.length);
    return node;
  }

  /** -1 at the end of the file. */
  get #column(): number {
    return this.at < this.#text.length ? this.at - this.#lineStart : -1;
  }

  get #isOnNewLine(): boolean {
    return this.#lineStart > this.#end || this.at === this.#text.length;
  }

  #isAtDash(): boolean {
    return this.#text[this.at] === "-" && " \n".includes(this.#text.charAt(this.at + 1));
  }

  /** `outer` is the indentation of the map or list that holds the value. */
  #block(outer: number, depth: number): YamlNode {
    this.#expect(depth < limits.nesting);
    const [start, indent] = [this.at, this.#column];
    if (this.#isAtDash()) {
      const items: YamlNode[] = [];
      while (this.#column === indent && this.#isAtDash()) {
        this.#pass(1);
        items.push(this.#column > indent ? this.#block(indent, depth + 1) : emptyNode(this.#end));
      }
      return { kind: "list", start, end: this.#end, items };
    }
    key.lastIndex = start;
    if (!key.test(this.#text)) return this.#restOfLine(outer, depth);
    const pairs: YamlPair[] = [];
    while (this.#column === indent) pairs.push([this.#key(key), this.#valueOfKey(indent, depth + 1)]);
    return { kind: "map", start, end: this.#end, pairs };
  }

  #valueOfKey(indent: number, depth: number): YamlNode {
    if (!this.#isOnNewLine) return this.#restOfLine(indent, depth);
    const isBelow = this.#column > indent || (this.#column === indent && this.#isAtDash());
    return isBelow ? this.#block(indent, depth) : emptyNode(this.#end);
  }

  #restOfLine(outer: number, depth: number): YamlNode {
    const node = this.#flow(outer, depth, blockScalar);
    this.#expect(this.#isOnNewLine && this.#column <= outer);
    return node;
  }

  #flow(outer: number, depth: number, scalar: RegExp): YamlNode {
    const start = this.at;
    const closer = this.#text[start] === "[" ? "]" : this.#text[start] === "{" ? "}" : undefined;
    this.#expect(depth < limits.nesting && this.#column > outer);
    if (closer === undefined) return this.#scalar(scalar);
    const items: YamlNode[] = [];
    const pairs: YamlPair[] = [];
    this.#pass(1);
    while (this.#text[this.at] !== closer) {
      this.#expect(this.#column > outer);
      jsonKey.lastIndex = this.at;
      const name = closer === "}" ? this.#key(jsonKey.test(this.#text) ? jsonKey : key) : undefined;
      const value = this.#flow(outer, depth + 1, flowScalar);
      if (name === undefined) items.push(value);
      else pairs.push([name, value]);
      if (this.#text[this.at] === closer) break;
      this.#expect(this.#text[this.at] === "," && this.#column > outer);
      this.#pass(1);
    }
    this.#expect(this.#column > outer);
    this.#pass(1);
    const end = this.#end;
    return closer === "]" ? { kind: "list", start, end, items } : { kind: "map", start, end, pairs };
  }

  #key(pattern: RegExp): YamlNode {
    const node = this.#scalar(pattern);
    this.#pass(1);
    return node;
  }

  #scalar(pattern: RegExp): YamlNode {
    const start = (pattern.lastIndex = this.at);
    this.#expect(pattern.test(this.#text));
    const end = pattern.lastIndex;
    const isPlain = this.#text[start] !== '"' && this.#text[start] !== "'";
    const text = isPlain ? this.#text.slice(start, end) : this.#text.slice(start + 1, end - 1);
    this.#expect(!doubtful.test(text));
    this.#pass(end - start);
    return { kind: "scalar", start, end, text, isPlain };
  }

  /** Steps over some characters, and then over blanks and comments. */
  #pass(length: number): void {
    const text = this.#text;
    let at = (this.#end = this.at + length);
    for (; ; at++) {
      if (text[at] === "#" && (at > this.#end || at === 0)) at = text.indexOf("\n", at);
      if (at < 0) at = text.length;
      if (text[at] === "\n") this.#lineStart = at + 1;
      else if (text[at] !== " ") break;
    }
    this.at = at;
  }

  #expect(holds: boolean): void {
    if (!holds) throw new NotSimple();
  }
}
