import { linear, operate, select } from "./integers.js";
import { isIn, join } from "./logic.js";
import type { Symbols } from "./symbols.js";
import { type Bool, constant, type Formula, type Int, isLeaf, type Leaf, type Term, type Varying } from "./term.js";

/** Builds terms again with some of their parts replaced. A replacement must keep to the domain of what it replaces. */
export class Rewriter {
  readonly #replace: (term: Varying) => Int | undefined;
  readonly #symbols: Symbols | undefined;
  readonly #ints = new Map<Varying, Int>();
  readonly #bools = new Map<Formula, Bool>();

  /** With `symbols` it also goes into the keys of cells, before it offers the cell. Without, a cell is like any leaf. */
  constructor(replace: (term: Varying) => Int | undefined, symbols?: Symbols) {
    this.#replace = replace;
    this.#symbols = symbols;
  }

  static of(old: Varying, replacement: Int, symbols?: Symbols): Rewriter {
    return new Rewriter((term) => (term === old ? replacement : undefined), symbols);
  }

  int(term: Int): Int {
    if (term.kind === "constant") return term;
    let result = this.#ints.get(term);
    if (result === undefined) this.#ints.set(term, (result = this.#rebuild(term)));
    return result;
  }

  bool(formula: Bool): Bool {
    if (typeof formula === "boolean") return formula;
    let result = this.#bools.get(formula);
    if (result === undefined) this.#bools.set(formula, (result = this.#rebuildFormula(formula)));
    return result;
  }

  #rebuildFormula(formula: Formula): Bool {
    if (formula.kind === "in") {
      const term = this.int(formula.term);
      return term === formula.term ? formula : isIn(term, formula.set);
    }
    const parts = formula.parts.map((part) => this.bool(part));
    return parts.every((part, index) => part === formula.parts[index]) ? formula : join(formula.kind, parts);
  }

  #rebuild(term: Varying): Int {
    if (term.kind === "cell" && this.#symbols !== undefined) {
      const keys = term.keys.map((key) => this.int(key));
      const cell = keys.every((key, index) => key === term.keys[index]) ? term : this.#symbols.cell(term.family, keys);
      return this.#replace(cell) ?? cell;
    }
    const replacement = this.#replace(term);
    if (replacement !== undefined || isLeaf(term)) return replacement ?? term;
    if (term.kind === "select") return select(this.bool(term.condition), this.int(term.then), this.int(term.otherwise));
    if (term.kind !== "sum") return operate(term.kind, this.int(term.left), this.int(term.right));
    const addends = term.addends.map(({ factor, term: addend }) => [factor, this.int(addend)] as const);
    const isSame = addends.every(([, addend], index) => addend === term.addends[index]?.term);
    return isSame ? term : linear(addends, term.offset);
  }
}

/** Gives terms their values, from those of some leaves. Any other leaf has its simplest value. */
export class Valuation {
  readonly #rewriter: Rewriter;

  constructor(values: ReadonlyMap<Leaf, bigint>) {
    this.#rewriter = new Rewriter((term) =>
      isLeaf(term) ? constant(values.get(term) ?? term.domain.simplest) : undefined,
    );
  }

  valueOf(term: Int): bigint {
    const value = this.#rewriter.int(term);
    return value.kind === "constant" ? value.value : 0n;
  }

  holds(formula: Bool): boolean {
    return this.#rewriter.bool(formula) === true;
  }
}

/** The keys of a cell are not among them. */
export function partsOf(term: Term): readonly (Int | Bool)[] {
  if ("parts" in term) return term.parts;
  if ("left" in term) return [term.left, term.right];
  if (term.kind === "sum") return term.addends.map((addend) => addend.term);
  return term.kind === "in" ? [term.term] : term.kind === "select" ? [term.condition, term.then, term.otherwise] : [];
}

const knownLeaves = new WeakMap<Term, readonly Leaf[]>();

/** Each once. The keys of cells are not looked into. */
export function leavesOf(term: Int | Bool): readonly Leaf[] {
  if (typeof term === "boolean" || term.kind === "constant") return [];
  if (term.kind === "in") return leavesOf(term.term);
  let leaves = knownLeaves.get(term);
  if (leaves === undefined) {
    leaves = "domain" in term && isLeaf(term) ? [term] : [...new Set(partsOf(term).flatMap(leavesOf))];
    knownLeaves.set(term, leaves);
  }
  return leaves;
}

/** With the leaves in the keys of cells, each before its cell. */
export function allLeavesOf(term: Int | Bool, found = new Set<Leaf>()): Set<Leaf> {
  for (const leaf of leavesOf(term)) {
    if (leaf.kind === "cell" && !found.has(leaf)) for (const key of leaf.keys) allLeavesOf(key, found);
    found.add(leaf);
  }
  return found;
}
