import type { IToken } from "chevrotain";
import { marks } from "./tokens.js";

/** Finds where parsing can go on after a fault without reporting the same fault again. */
export class Recovery {
  readonly #text: string;
  readonly #tokens: readonly IToken[];
  /** How many braces are open before each token, and at the end. */
  readonly #depths: Int32Array;

  constructor(text: string, tokens: readonly IToken[]) {
    this.#text = text;
    this.#tokens = tokens;
    this.#depths = new Int32Array(tokens.length + 1);
    let depth = 0;
    tokens.forEach(({ tokenType }, index) => {
      depth += tokenType === marks["{"] ? 1 : tokenType === marks["}"] ? -1 : 0;
      this.#depths[index + 1] = depth;
    });
  }

  /**
   * The index of the first declaration after the one at `start`, which failed at `fault`. Braces tell which
   * tokens are outside the faulty declaration, unless a brace is what is missing: then indentation has to.
   */
  nextDeclaration(start: number, fault: number, startsDeclaration: (index: number) => boolean): number {
    const depth = this.#depths[start] ?? 0;
    const balanced = this.#depths.at(-1) === depth;
    const indentation = this.#indentation(start) ?? 0;
    // A declaration that lacks its end swallows the next one's keyword as a name, and fails a little later.
    const from = balanced ? Math.max(start + 1, fault - 1) : start + 1;
    for (let index = from; index < this.#tokens.length; index++) {
      const startsLine = (this.#indentation(index) ?? Infinity) <= indentation;
      const outside = balanced ? (this.#depths[index] ?? 0) <= depth && (index >= fault || startsLine) : startsLine;
      if (outside && index >= fault - 2 && startsDeclaration(index)) return index;
    }
    return this.#tokens.length;
  }

  /** Undefined for a token that is not the first on its line. */
  #indentation(index: number): number | undefined {
    const offset = this.#tokens[index]?.startOffset ?? 0;
    let at = offset;
    while (this.#text[at - 1] === " " || this.#text[at - 1] === "\t") at--;
    return (this.#text[at - 1] ?? "\n") === "\n" ? offset - at : undefined;
  }
}
