import { keywords, marks, punctuation, vocabulary } from "../tokens.js";

export const events = keywords("execute", "request", "response", "error", "security");
export const expectations = keywords("grant", "deny", "any");
export const words = {
  ...events,
  ...expectations,
  ...keywords("use", "EDL", "task", "class", "policy", "object", "type", "config", "audit", "profile", "default"),
  ...keywords("match", "choice", "assert", "setup", "sequence", "finally", "_"),
};

// PAL's arrows are parsed as pairs of these, so that `x<-1` in an expression stays a comparison.
export const binary = punctuation("==>", "||", "&&", "==", "!=", "<", "<=", ">", ">=", "|", "&", "+", "-", "*");
export const signs = { ...marks, ...binary, ...punctuation("!", "~") };

export const pslVocabulary = vocabulary(words, signs);
