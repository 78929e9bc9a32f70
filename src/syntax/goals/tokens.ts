import { events, signs } from "../psl/tokens.js";
import { keywords, vocabulary } from "../tokens.js";

export const words = {
  ...events,
  ...keywords("goal", "for", "never", "possible", "state", "when", "only", "after", "until"),
  ...keywords("no", "flow", "from", "to", "except", "through"),
};

export const goalsVocabulary = vocabulary(words, signs);
