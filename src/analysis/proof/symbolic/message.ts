import type { IntegerExpression, Place } from "../../../policy/expression.js";
import type { Automaton } from "../../../runtime/security/models/regex.js";
import type { Message } from "../../../spec/model.js";
import { and, compare, equal, is, join, not, or } from "../terms/logic.js";
import type { Symbols } from "../terms/symbols.js";
import { type Bool, constant, type Int, type Leaf, type TextSource } from "../terms/term.js";
import { MessagePart } from "./message-part.js";

const noParameters: Message = { parameters: [], size: 0, arena: 0n, handles: 0 };

/** Any valid message of one layout. It has leaves only for the parts that have been read. */
export class SymbolicMessage {
  readonly root: MessagePart;
  readonly #symbols: Symbols;
  readonly #patterns = new Set<Automaton>();

  constructor(symbols: Symbols, layout: Message = noParameters) {
    this.#symbols = symbols;
    this.root = new MessagePart(symbols, "message", layout);
  }

  /** The part at a place, and when the way to it exists. */
  reach({ steps }: Place, indexOf: (index: IntegerExpression) => Int): { part: MessagePart; exists: Bool } {
    let part = this.root;
    let exists: Bool = true;
    let member: number | undefined;
    for (const step of steps) {
      if (step.kind === "active") {
        exists = and(exists, is(numberOf(part), (member = step.tag)));
      } else if (step.kind === "offset") {
        // A field with no size shares its offset with the next, and no expression gets a value from it.
        const slot = member === undefined ? part.slots.findLast((it) => it.offset === step.by) : part.slots[member];
        if (slot === undefined) throw new Error(`${part.name} has no field at ${step.by}`);
        [part, member] = [part.field(slot), undefined];
      } else {
        const index = indexOf(step.index);
        const count = step.kind === "array" ? constant(step.length) : numberOf(part);
        exists = and(exists, compare(">=", index, constant(0)), compare("<", index, count));
        part = part.element(index);
      }
    }
    return { part, exists };
  }

  matches(text: TextSource, automaton: Automaton): Leaf {
    this.#patterns.add(automaton);
    return this.#symbols.matches(text, automaton);
  }

  /** That elements which were read by different expressions are the same where their indexes are. Ask for it last. */
  consistency(): Bool {
    const demands: Bool[] = [];
    for (const { elements } of this.root.all()) {
      const read = [...elements.values()];
      for (const [at, a] of read.entries()) {
        if (a.index.kind === "constant") continue;
        for (const b of read.filter(({ index }, other) => other > at || index.kind === "constant"))
          demands.push(this.#agreeWhen(equal(a.index, b.index), a.part, b.part));
      }
    }
    return join("and", demands);
  }

  #agreeWhen(condition: Bool, a: MessagePart, b: MessagePart): Bool {
    if (condition === false) return true;
    const demands: Bool[] = [];
    if (a.number && b.number) demands.push(equal(a.number, b.number));
    const [x, y, symbols] = [a.text, b.text, this.#symbols];
    if (x && y) {
      demands.push(equal(symbols.length(x), symbols.length(y)));
      for (const pattern of this.#patterns)
        demands.push(equal(symbols.matches(x, pattern), symbols.matches(y, pattern)));
    }
    for (const [name, field] of a.fields) {
      const other = b.fields.get(name);
      if (other !== undefined) demands.push(this.#agreeWhen(true, field, other));
    }
    for (const first of a.elements.values())
      for (const second of b.elements.values())
        demands.push(this.#agreeWhen(equal(first.index, second.index), first.part, second.part));
    return or(not(condition), join("and", demands));
  }
}

export function numberOf(part: MessagePart): Leaf {
  if (part.number === undefined) throw new Error(`${part.name} is no number`);
  return part.number;
}
