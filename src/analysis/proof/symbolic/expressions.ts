// Mirrors `emit/module/expressions.ts` and `runtime/security/evaluation.ts`, case by case.
import type { Argument, BooleanExpression, Expression, IntegerExpression } from "../../../policy/expression.js";
import type { ModelCall, Place, TextExpression } from "../../../policy/expression.js";
import type { Automaton } from "../../../runtime/security/models/regex.js";
import { utf8 } from "../../../runtime/security/operators.js";
import { exactRange, type Range } from "../../../spec/integers.js";
import { accepts } from "../solver/automata.js";
import { add, bitOf, operate, select, subtract } from "../terms/integers.js";
import { and, compare, either, is, isIn, join, not, same } from "../terms/logic.js";
import { Ranges } from "../terms/ranges.js";
import { type Bool, constant, type Int } from "../terms/term.js";
import type { MessagePart } from "./message-part.js";
import { numberOf, type SymbolicMessage } from "./message.js";
import type { SymbolicModel, Use } from "./models/model.js";
import type { Store } from "./store.js";

/** The event that expressions are about. Its parties are the `src` and `dst` of the store's symbols. */
export interface Scene {
  readonly message: SymbolicMessage;
  readonly store: Store;
}

interface Text {
  readonly length: Int;
  readonly matches: (automaton: Automaton) => Bool;
}

type Choose<T> = (condition: Bool, then: T, otherwise: T) => T;

const chooseText: Choose<Text> = (condition, then, otherwise) => ({
  length: select(condition, then.length, otherwise.length),
  matches: (automaton) => either(condition, then.matches(automaton), otherwise.matches(automaton)),
});

/** Turns the expressions of one statement into terms. A value means nothing where `succeeds` does not hold. */
export class Evaluator {
  readonly #scene: Scene;
  readonly #modelOf: (object: string) => SymbolicModel;
  readonly #demands: Bool[] = [];

  constructor(scene: Scene, modelOf: (object: string) => SymbolicModel) {
    this.#scene = scene;
    this.#modelOf = modelOf;
  }

  /** That nothing evaluated so far fails. */
  get succeeds(): Bool {
    return join("and", this.#demands);
  }

  evaluate(node: Expression): Int | Text {
    return node.type === "text" ? this.#text(node) : node.type === "boolean" ? bitOf(this.bool(node)) : this.int(node);
  }

  /** Evaluates a call's arguments. Its changes of the state are made only `when` it runs. */
  use({ site, arguments: given }: ModelCall, when: Bool): Use {
    const { store } = this.#scene;
    const itemsOf = (it: Argument): readonly Expression[] =>
      it.type === "constant" ? [] : it.type === "list" ? it.items : [it];
    const values = given.map((argument) => itemsOf(argument).map((item) => this.evaluate(item)));
    const ints = (at: number): Int[] => (values[at] ?? []).filter((value) => "kind" in value);
    return {
      store,
      id: site.index,
      ints,
      int: (at) => ints(at)[0] ?? constant(0),
      json: (at) => (given[at]?.type === "constant" ? given[at].value : undefined),
      typeOf: (at) => given[at]?.type,
      matches: (at, automaton) => values[at]?.find((value) => "matches" in value)?.matches(automaton) ?? false,
      write: (family, keys, value, only = true) => store.write(family, keys, value, and(when, only)),
    };
  }

  demand(condition: Bool): void {
    this.#demands.push(condition);
  }

  bool(node: BooleanExpression): Bool {
    switch (node.kind) {
      case "literal":
        return node.value;
      case "not":
        return not(this.bool(node.operand));
      case "all":
      case "any": {
        const operands = node.operands.map((operand) => this.bool(operand));
        return join(node.kind === "all" ? "and" : "or", operands);
      }
      case "same":
        return same(this.bool(node.left), this.bool(node.right));
      case "compare":
        return compare(node.operator, this.int(node.left), this.int(node.right));
      case "call":
        return is(this.#call(node.call), 1);
      case "cond":
        return either(this.bool(node.condition), this.bool(node.then), this.bool(node.else));
      case "pick":
        return this.#pick(node, (item) => this.bool(item), either, false);
    }
  }

  int(node: IntegerExpression): Int {
    switch (node.kind) {
      case "literal":
        return constant(node.value);
      case "sid":
        return this.#scene.store.symbols[node.side];
      case "read":
      case "count":
        return numberOf(this.#part(node.place));
      case "offset":
        // Only its failures count: it stands for a part whose value is not used.
        return (this.#part(node.place), constant(0));
      case "length":
        return this.#text(node.text).length;
      case "sum":
        return node.terms.reduce<Int>((total, { negated, operand }, index) => {
          const next = add(total, this.int(operand), negated ? -1n : 1n);
          return index === 0 ? next : this.#narrow(next, exactRange);
        }, constant(0));
      case "product":
        return node.operands
          .map((it) => this.int(it))
          .reduce((a, b) => this.#narrow(operate("product", a, b), exactRange));
      case "and":
      case "or":
        for (const operand of node.operands) if (operand.kind === "read") this.#part(operand.place).isMask = true;
        return node.operands
          .map((it) => this.int(it))
          .reduce((a, b) => operate(node.kind === "and" ? "bitAnd" : "bitOr", a, b));
      case "abs": {
        const operand = this.int(node.operand);
        return select(compare("<", operand, constant(0)), subtract(constant(0), operand), operand);
      }
      case "narrow":
        return this.#narrow(this.int(node.operand), node.range);
      case "call":
        return this.#call(node.call);
      case "cond":
        return select(this.bool(node.condition), this.int(node.then), this.int(node.else));
      case "pick":
        return this.#pick(node, (item) => this.int(item), select, constant(0));
    }
  }

  #text(node: TextExpression): Text {
    if (node.kind === "cond")
      return chooseText(this.bool(node.condition), this.#text(node.then), this.#text(node.else));
    if (node.kind === "pick") return this.#pick(node, (item) => this.#text(item), chooseText, literalText(""));
    if (node.kind === "literal") return literalText(node.value);
    const { message, store } = this.#scene;
    const { text, name } = this.#part(node.place);
    if (text === undefined) throw new Error(`${name} is no text`);
    return { length: store.symbols.length(text), matches: (automaton) => is(message.matches(text, automaton), 1) };
  }

  #call(call: ModelCall): Int {
    const result = this.#modelOf(call.site.object).expressions?.[call.method]?.(this.use(call, false));
    if (result === undefined) throw new Error(`the prover lacks the expression ${call.method}`);
    this.demand(result.isDefined);
    return result.value;
  }

  #part(place: Place): MessagePart {
    const { part, exists } = this.#scene.message.reach(place, (index) => this.int(index));
    this.demand(exists);
    return part;
  }

  #narrow(value: Int, { min, max }: Range): Int {
    this.demand(isIn(value, Ranges.between(min, max)));
    return value;
  }

  /** By halves, so that a long list gives no deep term. */
  #pick<Item, T>(
    node: { index: IntegerExpression; items: readonly Item[] },
    evaluate: (item: Item) => T,
    choose: Choose<T>,
    none: T,
  ): T {
    const index = this.#narrow(this.int(node.index), { min: 0n, max: BigInt(node.items.length - 1) });
    const items = node.items.map(evaluate);
    const among = (from: number, to: number): T => {
      if (to - from <= 1) return items[from] ?? none;
      const middle = (from + to) >>> 1;
      return choose(compare("<", index, constant(middle)), among(from, middle), among(middle, to));
    };
    return among(0, items.length);
  }
}

function literalText(value: string): Text {
  const bytes = utf8(value);
  return { length: constant(bytes.length), matches: (automaton) => accepts(automaton, bytes) };
}
