import type { ModelCall } from "../../policy/expression.js";
import type { PolicyObject } from "../../policy/ir.js";
import { groupBy } from "../../source/group-by.js";
import { enteredBy, machineOf, reachableStates } from "../statements/flow-machines.js";
import { inSourceOrder } from "../access/rulebook.js";
import { callsOf, statementsIn } from "../statements/parts.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";

/** Objects that are never initialized, and states that are never reached, by the object. */
export function stateFaults(facts: Facts): Map<string, Finding[]> {
  const objects = [...facts.policy.objects.values()].filter((it) => it.initializers.length > 0 || machineOf(it));
  if (objects.length === 0) return new Map();
  const live = inSourceOrder(facts.scopes.flatMap((scope) => (facts.denialOf(scope) ? [] : scope.sections)));
  const calls = groupBy(
    live.flatMap(({ body }) => [...statementsIn(body)].flatMap(callsOf)),
    ({ site }) => site.object,
  );
  const found = objects.map(
    (it) => [it.name, faultsOf(it, facts.isComplete ? calls.get(it.name) : undefined)] as const,
  );
  return new Map(found.filter(([, faults]) => faults.length > 0));
}

function faultsOf(object: PolicyObject, calls: readonly [ModelCall, ...ModelCall[]] | undefined): Finding[] {
  const { name, initializers } = object;
  const isInitializer = ({ site }: ModelCall): boolean => initializers.includes(site.method);
  if (calls === undefined || initializers.length === 0 || calls.some(isInitializer))
    return unreachableStates(object, calls);
  return [
    finding("never-initialized", calls[0].site.span, { name, initializers }),
    ...unreachableStates(object, undefined),
  ];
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
