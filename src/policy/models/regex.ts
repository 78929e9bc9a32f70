import type { Automaton } from "../../runtime/security/models/regex.js";
import { limits } from "../../source/limits.js";
import { constant, integerLiteral } from "../expression.js";
import { buildAutomaton, TooLarge } from "../regex/automaton.js";
import { parseRegex, RegexFault } from "../regex/parse.js";
import { giveUp, type Typer } from "../typer.js";
import type { Value } from "../values.js";
import { choice, expression, type Model } from "./model.js";

function compile(typer: Typer, pattern: string, { span }: Value): Automaton {
  if (pattern.length > limits.regexLength)
    typer.reject("limit-exceeded", span, { what: "the length of this pattern", limit: limits.regexLength });
  try {
    return buildAutomaton(parseRegex(pattern));
  } catch (failure) {
    if (failure instanceof TooLarge)
      typer.reject("limit-exceeded", span, { what: failure.message, limit: failure.limit });
    if (failure instanceof RegexFault)
      typer.reject("bad-regex", span, { problem: failure.message, position: failure.offset + 1 });
    throw failure;
  }
}

export const regex: Model = {
  name: "Regex",
  include: "nk.regex",
  builtInObject: "re",
  create(typer) {
    const automata: Automaton[] = [];
    const indexes = new Map<string, number>();
    /** Each costs up to the whole limit on work, and is one fault wherever it is used. */
    const refused = new Set<string>();

    function indexOf(value: Value): number {
      const pattern = typer.textLiteral(value);
      if (refused.has(pattern)) giveUp();
      refused.add(pattern);
      const index = indexes.get(pattern) ?? automata.push(compile(typer, pattern, value)) - 1;
      refused.delete(pattern);
      indexes.set(pattern, index);
      const character = pattern.startsWith("^")
        ? "^"
        : pattern.endsWith("$") && !pattern.endsWith("\\$")
          ? "$"
          : undefined;
      if (character !== undefined) typer.reporter.report("regex-anchor", value.span, { character });
      return index;
    }

    return {
      runtime: () => ({ className: "Regex", config: { automata } }),
      auditOption: {
        key: "emit",
        what: "method",
        names: new Map([
          ["match", 0],
          ["select", 1],
        ]),
      },
      methods: {
        match: expression(({ argument, call }) => {
          const { text, pattern } = typer.fields(argument, ["text", "pattern"]);
          return {
            type: "boolean",
            kind: "call",
            call: call("match", typer.text(text), integerLiteral(BigInt(indexOf(pattern)))),
          };
        }),
        select: choice(({ argument, call }, labels) => {
          return call("select", typer.text(typer.fields(argument, ["text"]).text), constant(labels.map(indexOf)));
        }),
      },
    };
  },
};
