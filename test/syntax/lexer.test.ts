import { createToken, Lexer } from "chevrotain";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cfgVocabulary } from "../../src/syntax/cfg/tokens.js";
import { goalsVocabulary } from "../../src/syntax/goals/tokens.js";
import { Tokenizer } from "../../src/syntax/lexer.js";
import { pslVocabulary } from "../../src/syntax/psl/tokens.js";

/** The same types without their hints, so that a wrong hint shows. */
function chevrotainLexer(vocabulary) {
  const copies = new Map();
  for (const type of vocabulary.filter(({ PATTERN }) => PATTERN !== undefined).reverse()) {
    const { name, PATTERN: pattern, GROUP: group, LONGER_ALT: longer } = type;
    const extras = { ...(group && { group }), ...(longer && { longer_alt: copies.get(longer) }) };
    copies.set(type, createToken({ name, pattern, ...extras }));
  }
  return new Lexer([...copies.values()].reverse(), { positionTracking: "onlyOffset", ensureOptimizations: true });
}

const odd = [...' \t\n\f\v\r\0\x7f\x80"\\`/*#<>a_Z09éж€\ud83d😀', "//", "/*", "*/", "```", "```regex"];
const brief = (tokens) => tokens.map(({ image, startOffset, tokenType }) => [image, startOffset, tokenType.name]);

test.each(Object.entries({ pslVocabulary, cfgVocabulary, goalsVocabulary }))(
  "%s is lexed as Chevrotain lexes it",
  (_, vocabulary) => {
    const [ours, theirs] = [new Tokenizer(vocabulary), chevrotainLexer(vocabulary)];
    const fixed = vocabulary.flatMap(({ PATTERN }) => (typeof PATTERN === "string" ? PATTERN : []));
    const pieces = fc.array(fc.oneof(fc.constantFrom(...fixed), fc.constantFrom(...odd)), { maxLength: 12 });
    const property = fc.property(pieces, (parts) => {
      const { tokens, comments } = ours.tokenize(parts.join(""), 0);
      const { groups, ...expected } = theirs.tokenize(parts.join(""));
      expect([brief(tokens), brief(comments)]).toEqual([brief(expected.tokens), brief(groups.comments!)]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  },
);
