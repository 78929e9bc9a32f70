// The state machines of security.cfg. `cfg/calls.ts` has checked the shape of each call, and passes its parts by name.
import { type Argument, constant, integerLiteral } from "../expression.js";
import type { Typer } from "../typer.js";
import type { Value } from "../values.js";
import { checkMachine } from "./flow.js";
import { choice, type Model, type ModelMethod, rule } from "./model.js";
import { fieldOf } from "./struct.js";

function partsOf(typer: Typer, argument: Value): { domain: Argument[]; configuration: Value } {
  const { domain, configuration = argument } = typer.fields(argument, [], ["domain", "configuration"]);
  if (domain === undefined) return { domain: [], configuration };
  const { span } = domain;
  const isHandle = domain.kind === "part" && domain.type.kind === "handle";
  return {
    domain: [typer.sid(isHandle ? fieldOf(typer, domain, { text: "handle", span }, span) : domain)],
    configuration,
  };
}

function machine(name: string, className: string, plainRules: readonly string[]): Model {
  return {
    name,
    include: "nk.flow",
    hasConfig: true,
    create(typer, parameters) {
      const written = parameters.config();
      const states = typer.names(
        typer.list(typer.fields(written, ["states", "initial", "transitions"]).states),
        "state",
      );
      const config = checkMachine(typer, written, states);
      const stateOf = (value: Value): number => typer.oneOf(value, "state", states);
      const lower = (method: string, argumentsOf: (configuration: Value) => Argument[]): ModelMethod =>
        rule(({ argument, call }) => {
          const { domain, configuration } = partsOf(typer, argument);
          return call(method, ...domain, ...argumentsOf(configuration));
        });
      return {
        runtime: () => ({ className, config }),
        initializers: plainRules.filter((it) => it === "init"),
        methods: {
          ...Object.fromEntries(plainRules.map((method) => [method, lower(method, () => [])])),
          enter: lower("enter", (state) => [integerLiteral(BigInt(stateOf(state)))]),
          allow: lower("allow", (listed) => [constant(typer.list(listed).map(stateOf))]),
          // Allowing the other states, rather than negating `allow`, still denies a domain that has no machine.
          deny: lower("allow", (listed) => {
            const denied = new Set(typer.list(listed).map(stateOf));
            return [constant([...states.values()].filter((state) => !denied.has(state)))];
          }),
          state: choice(({ argument, call }, labels) =>
            call("query", ...partsOf(typer, argument).domain, constant(labels.map(stateOf))),
          ),
        },
      };
    },
  };
}

export const flowFamily = machine("flow", "SharedFlow", ["restart"]);
export const flow2Family = machine("flow2", "Flow", ["init", "fini"]);
