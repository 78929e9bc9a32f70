import type { Automaton } from "../../runtime/security/models/regex.js";
import { constant, integerLiteral } from "../expression.js";
import { quotedDefault } from "../regex/habits.js";
import { Patterns } from "../regex/patterns.js";
import type { Value } from "../values.js";
import { choice, expression, type Model } from "./model.js";

export const regex: Model = {
  name: "Regex",
  include: "nk.regex",
  builtInObject: "re",
  create(typer) {
    const indexes = new Map<Automaton, number>();

    function indexOf(value: Value): number {
      const automaton = Patterns.of(typer).compile(typer.textLiteral(value), value.span);
      const index = indexes.get(automaton) ?? indexes.size;
      indexes.set(automaton, index);
      return index;
    }

    return {
      runtime: () => ({ className: "Regex", config: { automata: [...indexes.keys()] } }),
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
          const quoted = labels.find((label) => typer.textLiteral(label) === "_");
          if (quoted) typer.reporter.report("regex-habit", quoted.span, quotedDefault);
          return call("select", typer.text(typer.fields(argument, ["text"]).text), constant(labels.map(indexOf)));
        }),
      },
    };
  },
};
