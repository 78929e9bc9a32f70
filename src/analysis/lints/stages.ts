import type { CheckedPolicy } from "../../policy/check-policy.js";
import type { Section } from "../../policy/ir.js";
import { variantOf } from "../../policy/message-type.js";
import type { Message } from "../../spec/model.js";
import { SymbolicMessage } from "../proof/symbolic/message.js";
import { SymbolicPolicy } from "../proof/symbolic/symbolic-policy.js";
import { Symbols } from "../proof/terms/symbols.js";
import { pathOf } from "../statements/identity.js";

export interface Stage {
  readonly symbols: Symbols;
  readonly message: SymbolicMessage;
}

/** Gives the prover an event for some sections, without listing the events that they match. */
export class Stages {
  readonly #checked: CheckedPolicy;
  #symbolic: SymbolicPolicy | undefined;

  constructor(checked: CheckedPolicy) {
    this.#checked = checked;
  }

  /** Throws `LimitReached`. */
  get symbolic(): SymbolicPolicy {
    return (this.#symbolic ??= new SymbolicPolicy(this.#checked.policy));
  }

  /** For sections that match one event. */
  of(sections: readonly Section[]): Stage {
    const symbols = new Symbols();
    const reader = sections.find(({ readsMessage }) => readsMessage);
    return { symbols, message: new SymbolicMessage(symbols, reader && this.#layoutOf(reader)) };
  }

  /** A section that reads its message matches just one method. */
  #layoutOf({ event, selectors, span }: Section): Message | undefined {
    const { targets } = this.#checked.context;
    const nodes = Object.fromEntries(Object.entries(selectors).map(([key, text]) => [key, text && { text, span }]));
    const { first } = targets.reach(event, targets.serverOf(event, nodes), nodes, pathOf(span)).methods();
    return first?.method?.[variantOf(event)];
  }
}
