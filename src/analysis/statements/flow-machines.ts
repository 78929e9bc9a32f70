import { constantOf, type ModelCall } from "../../policy/expression.js";
import type { PolicyObject } from "../../policy/ir.js";
import type { FlowConfig } from "../../runtime/security/models/flow.js";

/** The state machine of a Flow object. */
export function machineOf({ runtime }: PolicyObject): FlowConfig | undefined {
  const config = runtime?.config;
  return typeof config === "object" && config !== null && "transitions" in config ? (config as FlowConfig) : undefined;
}

/** The state that a call of `enter` asks for. */
export function enteredBy({ method, arguments: given }: ModelCall): number | undefined {
  const state = given.at(-1);
  return method === "enter" && state?.type === "integer" ? Number(constantOf(state)) : undefined;
}

/** The states that the machine can get to, going only through those that `canEnter` allows. */
export function reachableStates(
  { initial, transitions }: FlowConfig,
  canEnter: (state: number) => boolean,
): Set<number> {
  const reached = new Set([initial]);
  for (const state of reached) for (const next of transitions[state] ?? []) if (canEnter(next)) reached.add(next);
  return reached;
}
