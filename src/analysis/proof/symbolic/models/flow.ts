import type { FlowConfig } from "../../../../runtime/security/models/flow.js";
import { bitOf } from "../../terms/integers.js";
import { isOneOf } from "../../terms/logic.js";
import { type Bool, constant, type Int } from "../../terms/term.js";
import { literalAt, type ModelFactory, numbersAt, type Use } from "./model.js";
import { cellsOf, PerSid } from "./per-sid.js";

/** A cell holds one more than the index of the state. */
function isInState(cell: Int, states: readonly number[]): Bool {
  return isOneOf(
    cell,
    states.map((state) => state + 1),
  );
}

function sourcesOf({ transitions }: FlowConfig, state: number): number[] {
  return transitions.flatMap((targets, source) => (targets.includes(state) ? source : []));
}

export const flow: ModelFactory = ({ name, config }) => {
  const machine = config as FlowConfig;
  const machines = new PerSid(name, machine.states.length);
  const isIn = (use: Use, states: readonly number[]): Bool => isInState(machines.stateOf(use, use.int(0)), states);
  return {
    rules: {
      init: (use) => machines.attach(use, use.int(0), constant(machine.initial + 1)),
      fini: (use) => machines.detach(use, use.int(0)),
      enter(use) {
        const state = literalAt(use, 1);
        const isAllowed = isIn(use, sourcesOf(machine, state));
        use.write(machines.family, [use.int(0)], constant(state + 1));
        return isAllowed;
      },
      allow: (use) => isIn(use, numbersAt(use, 1)),
    },
    readOnly: ["allow"],
    // Only goals have this one.
    expressions: { is: (use) => ({ value: bitOf(isIn(use, [literalAt(use, 1)])), isDefined: true }) },
    choices: {
      query: (use) => ({
        labels: numbersAt(use, 1).map((state) => isIn(use, [state])),
        isDefined: machines.has(use, use.int(0)),
      }),
    },
  };
};

export const sharedFlow: ModelFactory = ({ name, config }) => {
  const machine = config as FlowConfig;
  const cell = { ...cellsOf(name, 1, machine.states.length), initial: BigInt(machine.initial + 1), isPerSid: false };
  const isIn = ({ store }: Use, states: readonly number[]): Bool => isInState(store.read(cell), states);
  return {
    rules: {
      restart: (use) => (use.write(cell, [], undefined), true),
      enter(use) {
        const state = literalAt(use, 0);
        const isAllowed = isIn(use, sourcesOf(machine, state));
        use.write(cell, [], constant(state + 1));
        return isAllowed;
      },
      allow: (use) => isIn(use, numbersAt(use, 0)),
    },
    readOnly: ["allow"],
    expressions: { is: (use) => ({ value: bitOf(isIn(use, [literalAt(use, 0)])), isDefined: true }) },
    choices: { query: (use) => ({ labels: numbersAt(use, 0).map((state) => isIn(use, [state])), isDefined: true }) },
  };
};
