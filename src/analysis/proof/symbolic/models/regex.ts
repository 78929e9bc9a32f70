import type { RegexConfig } from "../../../../runtime/security/models/regex.js";
import { bitOf } from "../../terms/integers.js";
import type { Bool } from "../../terms/term.js";
import { literalAt, type ModelFactory, numbersAt, type Use } from "./model.js";

export const regex: ModelFactory = ({ config }) => {
  const { automata } = config as RegexConfig;
  const matches = (use: Use, pattern: number): Bool => {
    const automaton = automata[pattern];
    return automaton !== undefined && use.matches(0, automaton);
  };
  return {
    expressions: { match: (use) => ({ value: bitOf(matches(use, literalAt(use, 1))), isDefined: true }) },
    choices: { select: (use) => ({ labels: numbersAt(use, 1).map((it) => matches(use, it)), isDefined: true }) },
  };
};
