import type { IToken, TokenType } from "chevrotain";

export interface Tokens {
  readonly tokens: IToken[];
  readonly comments: readonly IToken[];
}

interface Candidate {
  readonly type: TokenType;
  readonly pattern: string | RegExp;
  /** What a keyword may be only the start of. */
  readonly longer: Candidate | undefined;
}

/** The group of tokens that are dropped. Those of any other group are comments. */
export const skipped = "skipped";

/** All characters from this one up share their candidates. */
const firstForeign = 128;

function candidateOf(type: TokenType): Candidate {
  const { PATTERN: pattern, LONGER_ALT: longer } = type as { PATTERN: string | RegExp; LONGER_ALT?: TokenType };
  return {
    type,
    pattern: typeof pattern === "string" ? pattern : new RegExp(pattern, "y"),
    longer: longer && candidateOf(longer),
  };
}

/** Zero if it does not match. */
function endOf({ pattern }: Candidate, text: string, at: number): number {
  if (typeof pattern === "string") return text.startsWith(pattern, at) ? at + pattern.length : 0;
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/**
 * Gives the tokens that Chevrotain's lexer would, which takes longer to build than a small file takes to compile.
 * The first type that matches wins, and the last must match any character.
 */
export class Tokenizer {
  readonly #all: readonly Candidate[];
  readonly #byFirst = new Array<readonly Candidate[] | undefined>(firstForeign + 1);

  constructor(types: readonly TokenType[]) {
    this.#all = types.filter(({ PATTERN }) => PATTERN !== undefined).map(candidateOf);
  }

  /** `offset` is the place of the text in its file. */
  tokenize(text: string, offset: number): Tokens {
    const [tokens, comments]: [IToken[], IToken[]] = [[], []];
    for (let at = 0, end = 0; at < text.length; at = end) {
      const first = Math.min(text.charCodeAt(at), firstForeign);
      for (const candidate of (this.#byFirst[first] ??= this.#startingWith(String.fromCharCode(first)))) {
        end = endOf(candidate, text, at);
        if (end === 0) continue;
        let { type } = candidate;
        const longerEnd = candidate.longer === undefined ? 0 : endOf(candidate.longer, text, at);
        if (candidate.longer !== undefined && longerEnd > end) {
          type = candidate.longer.type;
          end = longerEnd;
        }
        if (type.GROUP === skipped) break;
        const [image, tokenTypeIdx] = [text.slice(at, end), type.tokenTypeIdx ?? 0];
        const token = { image, startOffset: offset + at, tokenTypeIdx, tokenType: type };
        (type.GROUP === undefined ? tokens : comments).push(token);
        break;
      }
    }
    return { tokens, comments };
  }

  #startingWith(first: string): Candidate[] {
    return this.#all.filter(({ pattern, type }) =>
      typeof pattern === "string" ? pattern.startsWith(first) : (type.START_CHARS_HINT?.includes(first) ?? true),
    );
  }
}
