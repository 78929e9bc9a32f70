import type { FlowConfig } from "../../runtime/security/models/flow.js";
import type { PslTypeNode } from "../../syntax/psl/ast.js";
import { constant, integerLiteral } from "../expression.js";
import type { Typer } from "../typer.js";
import { scalar, type Value } from "../values.js";
import { choice, type Model, rule, sidRule } from "./model.js";

function statesOfType(typer: Typer, type: PslTypeNode): Map<string, number> {
  const members = (type.kind === "variant" ? type.members : [type]).map((member) => {
    const { span } = member;
    if (member.kind === "text") return scalar({ type: "text", kind: "literal", value: member.value }, span);
    return typer.reject("type-mismatch", span, { expected: "a state's name in quotes", found: "another type" });
  });
  return typer.names(members, "state");
}

/** Checks a machine's `{states, initial, transitions}` against the states that it must have. */
export function checkMachine(typer: Typer, config: Value, states: ReadonlyMap<string, number>): FlowConfig {
  const fields = typer.fields(config, ["states", "initial", "transitions"]);
  const stateOf = (value: Value): number => typer.oneOf(value, "state", states);
  typer.list(fields.states).forEach(stateOf);
  const listed = typer.names(typer.list(fields.states), "state");
  const unlisted = [...states.keys()].find((state) => !listed.has(state));
  if (unlisted !== undefined) {
    typer.reject("bad-config", fields.states.span, {
      problem: `\`states\` lacks \`${unlisted}\`, which the state type has`,
    });
  }
  const transitions = Array.from(states, (): number[] => []);
  for (const { key, value } of typer.entries(fields.transitions))
    transitions[stateOf(key)] = typer.list(value).map(stateOf);
  return { states: [...states.keys()], initial: stateOf(fields.initial), transitions };
}

export const flow: Model = {
  name: "Flow",
  include: "nk.flow",
  typeNames: ["State", "States"],
  hasConfig: true,
  create(typer, parameters) {
    const states = statesOfType(typer, parameters.type());
    const config = checkMachine(typer, parameters.config(), states);
    const stateOf = (value: Value): number => typer.oneOf(value, "state", states);
    return {
      runtime: () => ({ className: "Flow", config }),
      initializers: ["init"],
      auditOption: { key: "omit", what: "state", names: states },
      methods: {
        init: sidRule(typer, "init"),
        fini: sidRule(typer, "fini"),
        enter: rule(({ argument, call }) => {
          const { sid, state } = typer.fields(argument, ["sid", "state"]);
          return call("enter", typer.sid(sid), integerLiteral(BigInt(stateOf(state))));
        }),
        allow: rule(({ argument, call }) => {
          const { sid, states: allowed } = typer.fields(argument, ["sid", "states"]);
          return call("allow", typer.sid(sid), constant(typer.list(allowed).map(stateOf)));
        }),
        query: choice(({ argument, call }, labels) => {
          return call("query", typer.sid(typer.fields(argument, ["sid"]).sid), constant(labels.map(stateOf)));
        }),
      },
    };
  },
};
