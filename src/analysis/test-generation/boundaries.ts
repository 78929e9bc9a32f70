// The values at which a statement's expressions change their result.
import {
  type BooleanExpression,
  constantOf,
  type Expression,
  type IntegerExpression,
  type ModelCall,
} from "../../policy/expression.js";
import type { Policy, Statement } from "../../policy/ir.js";
import type { RegexConfig } from "../../runtime/security/models/regex.js";
import { utf8 } from "../../runtime/security/operators.js";
import { accepts, literalAutomaton } from "../proof/solver/automata.js";
import type { Evaluator } from "../proof/symbolic/expressions.js";
import { literalAt, numbersAt } from "../proof/symbolic/models/model.js";
import { domainOf, subtract } from "../proof/terms/integers.js";
import { and, compare, is, join, not, same } from "../proof/terms/logic.js";
import { leavesOf } from "../proof/terms/rewrite.js";
import { type Bool, constant, isLeaf } from "../proof/terms/term.js";
import { expressionsOf, operandsOf } from "../statements/parts.js";
import { samplesOf } from "./samples.js";

export interface Boundary {
  readonly label: string;
  /** The value is there. */
  readonly formula: Bool;
  /** The operators around it pass its result on. */
  readonly decides: Bool;
}

/** In a longer list, an operand is not held against all the others. */
const maxSiblings = 300;
const edges = [
  [-1, "just below"],
  [0, "at"],
  [1, "just above"],
] as const;

export class Boundaries {
  readonly #policy: Policy;
  readonly #evaluator: Evaluator;

  /** The evaluator must see the state before the event. */
  constructor(policy: Policy, evaluator: Evaluator) {
    this.#policy = policy;
    this.#evaluator = evaluator;
  }

  *of(statement: Statement): Generator<Boundary> {
    for (const node of expressionsOf(statement)) yield* this.#within(node, true);
    if (statement.kind === "choice") yield* this.#texts(statement.call, true);
  }

  *#within(node: Expression, decides: Bool): Generator<Boundary> {
    const evaluator = this.#evaluator;
    if (node.kind === "all" || node.kind === "any") {
      const idle = node.operands.map((it) => (node.kind === "all" ? evaluator.bool(it) : not(evaluator.bool(it))));
      for (const [at, operand] of node.operands.entries())
        yield* this.#within(operand, and(decides, idle.length > maxSiblings || join("and", idle.toSpliced(at, 1))));
    } else if (node.kind === "cond") {
      const condition = evaluator.bool(node.condition);
      const differ = node.type !== "boolean" || not(same(evaluator.bool(node.then), evaluator.bool(node.else)));
      yield* this.#within(node.condition, and(decides, differ));
      yield* this.#within(node.then, and(decides, condition));
      yield* this.#within(node.else, and(decides, not(condition)));
    } else if (node.kind === "pick") {
      for (const [at, item] of node.items.entries()) {
        const isPicked = is(evaluator.int(node.index), at);
        yield { label: `item ${at}`, formula: isPicked, decides };
        yield* this.#within(item, and(decides, isPicked));
      }
    } else {
      if (node.type === "boolean") yield* this.#atom(node, decides);
      if (node.kind === "and" || node.kind === "or") yield* this.#masks(node.operands, decides);
      for (const operand of operandsOf(node)) yield* this.#within(operand, decides);
    }
  }

  *#atom(node: BooleanExpression, decides: Bool): Generator<Boundary> {
    const evaluator = this.#evaluator;
    if (node.kind !== "compare" && node.kind !== "call") return;
    if (node.kind === "call") yield* this.#texts(node.call, decides);
    else {
      const gap = subtract(evaluator.int(node.left), evaluator.int(node.right));
      const bound = String(constantOf(node.right) ?? constantOf(node.left) ?? "the bound");
      const sign = constantOf(node.right) === undefined && constantOf(node.left) !== undefined ? -1 : 1;
      // With every other operand at 0, a sum could not be told from a difference.
      const leaves = leavesOf(gap).filter(({ kind }) => kind === "variable");
      const areLarge = join(
        "and",
        leaves.map((leaf) => compare(">", leaf, constant(2))),
      );
      for (const [by, where] of edges) {
        const [label, formula] = [`${where} ${bound}`, is(gap, sign * by)];
        yield { label, formula, decides };
        if (leaves.length > 1)
          yield { label: `${label}, with no operand near 0`, formula: and(formula, areLarge), decides };
      }
      if (gap.kind !== "sum" ? isLeaf(gap) : gap.addends.every((it) => isLeaf(it.term) && it.factor ** 2n === 1n))
        return;
    }
    const value = evaluator.bool(node);
    yield { label: "when true", formula: value, decides };
    yield { label: "when false", formula: not(value), decides };
  }

  /** Each bit of a mask by itself and missing, and all the bits outside it. */
  *#masks(operands: readonly IntegerExpression[], decides: Bool): Generator<Boundary> {
    const mask = operands.map(constantOf).find((it) => it !== undefined);
    const operand = operands.find((it) => constantOf(it) === undefined);
    if (mask === undefined || mask < 0n || operand === undefined) return;
    const value = this.#evaluator.int(operand);
    const bits = Array.from(mask.toString(2), (_, at) => 1n << BigInt(at)).filter((bit) => (mask & bit) !== 0n);
    const outside = domainOf(value).max & ~mask;
    for (const it of new Set([mask, outside, outside | mask, ...bits.flatMap((bit) => [bit, mask ^ bit])]))
      yield { label: `with the bits 0x${it.toString(16).toUpperCase()}`, formula: is(value, it), decides };
  }

  *#texts(call: ModelCall, decides: Bool): Generator<Boundary> {
    if (call.method !== "match" && call.method !== "select") return;
    const { automata } = this.#policy.objects.get(call.site.object)?.runtime?.config as RegexConfig;
    const use = this.#evaluator.use(call, false);
    const patterns = call.method === "match" ? [literalAt(use, 1)] : numbersAt(use, 1);
    const own = patterns.flatMap((index) => automata[index] ?? []);
    for (const bytes of [...new Set(own.flatMap(samplesOf))].map((text) => utf8(text))) {
      const label = own.some((it) => accepts(it, bytes)) ? "a match" : "a near miss";
      yield { label, formula: use.matches(0, literalAutomaton(bytes)), decides };
    }
  }
}
