import { createToken } from "chevrotain";
import { keywords, marks, punctuation, vocabulary } from "../tokens.js";

export const cfgEvents = ["execute", "request", "response", "security"] as const;
export const events = keywords(...cfgEvents);
export const words = { ...events, ...keywords("use", "family", "policy", "entity", "choice", "_") };
export const signs = { ...marks, ...punctuation("#include") };

export const AnglePath = createToken({ name: "AnglePath", pattern: /<[^<>\n]*>/, label: "a path in `<>`" });
/** No rule accepts the other directives of the C preprocessor. This lets the error quote them. */
const Directive = createToken({ name: "Directive", pattern: /#[ \t]*\w+/ });

export const cfgVocabulary = vocabulary(words, signs, { AnglePath, Directive });
