import type { ModelCall } from "../../policy/expression.js";
import type { PolicyObject } from "../../policy/ir.js";
import { groupBy } from "../../source/group-by.js";
import { enteredBy, machineOf, reachableStates } from "../statements/flow-machines.js";
import { inSourceOrder } from "../access/rulebook.js";
import { callsOf, statementsIn } from "../statements/parts.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";

/** Objects that are never initialized, and states that are never reached. */
export function stateFaults(facts: Facts): Finding[] {
  const objects = [...facts.policy.objects.values()].filter((it) => it.initializers.length > 0 || machineOf(it));
  if (objects.length === 0) return [];
  const live = inSourceOrder(facts.scopes.flatMap((scope) => (facts.denialOf(scope) ? [] : scope.sections)));
  const calls = groupBy(
    live.flatMap(({ body }) => [...statementsIn(body)].flatMap(callsOf)),
    ({ site }) => site.object,
  );
  return objects.flatMap((object) => {
    const { name, initializers } = object;
    const own = facts.isComplete ? calls.get(name) : undefined;
    const isInitializer = ({ site }: ModelCall): boolean => initializers.includes(site.method);
    if (own === undefined || initializers.length === 0 || own.some(isInitializer))
      return unreachableStates(object, own);
    return [
      finding("never-initialized", own[0].site.span, { name, initializers }),
      ...unreachableStates(object, undefined),
    ];
  });
}

/** `calls` are all the calls of the object. Without them, only its transitions are looked at. */
function unreachableStates(object: PolicyObject, calls: readonly ModelCall[] | undefined): Finding[] {
  const { name, span } = object;
  const machine = machineOf(object);
  if (machine === undefined || span === undefined) return [];
  const entered = new Set(calls?.map(enteredBy));
  const connected = reachableStates(machine, () => true);
  const reached = calls ? reachableStates(machine, (state) => entered.has(state)) : connected;
  const initial = machine.states[machine.initial] ?? "";
  return machine.states.flatMap((state, index) => {
    if (reached.has(index)) return [];
    const cause = !connected.has(index) ? "transitions" : entered.has(index) ? "path" : "rules";
    return finding("unreachable-state", span, { name, state, initial, cause }, state);
  });
}
