// Terms stand for the values of every event and state at once. Integers are exact, and never wrap around.
import type { Automaton } from "../../../runtime/security/models/regex.js";
import type { Ranges } from "./ranges.js";

/** Keeps one object for each distinct term, so that equal terms are the same object. Constants are not in it. */
export class TermTable {
  readonly #terms = new Map<string, Term>();
  /** What took work to make, by a key that says how it was made. */
  readonly made = new Map<string, Bool>();

  intern<T extends Term>(key: string, create: (id: number) => T): T {
    let term = this.#terms.get(key);
    if (term === undefined) this.#terms.set(key, (term = create(this.#terms.size + 1)));
    return term as T;
  }
}

export interface Interned {
  readonly id: number;
  readonly table: TermTable;
}

export interface Constant {
  readonly kind: "constant";
  readonly value: bigint;
}

/** A string of a message. Terms see only its length and the patterns that it matches. */
export interface TextSource {
  readonly name: string;
  /** In bytes. */
  readonly bound: number;
}

/** Something that is free in one event: a SID, or a part of its message. */
export interface Variable {
  readonly kind: "variable";
  readonly name: string;
  /** With an automaton it is 1 if the text matches and 0 if not. Without one it is the text's length. */
  readonly about: { readonly text: TextSource; readonly automaton: Automaton | undefined } | undefined;
}

/** Something that a search follows from one event to the next. Two entities are different SIDs; two values may be equal. */
export interface Followed {
  readonly kind: "entity" | "value";
  readonly index: number;
}

/** A kind of cell of the state. */
export interface Family {
  readonly name: string;
  readonly domain: Ranges;
  /** What each cell holds at first, and one of a SID holds again once that is released. */
  readonly initial: bigint;
  /** Its cells' first key is a SID. Any others are the parts of an entry of a set. */
  readonly isPerSid: boolean;
  /** Its cells keep their initial value for as long as the SID's cell of that family does. */
  readonly within?: Family;
}

/** What the state holds before the event. */
export interface Cell {
  readonly kind: "cell";
  readonly family: Family;
  readonly keys: readonly Int[];
}

export interface Addend {
  readonly factor: bigint;
  readonly term: Varying;
}

export interface Sum {
  readonly kind: "sum";
  /** By id. None is a sum. */
  readonly addends: readonly Addend[];
  readonly offset: bigint;
}

export interface Operation {
  readonly kind: "product" | "bitAnd" | "bitOr";
  readonly left: Int;
  readonly right: Int;
}

export interface Selection {
  readonly kind: "select";
  readonly condition: Bool;
  readonly then: Int;
  readonly otherwise: Int;
}

/** `domain` holds every value that it can have. */
export type Node<Shape> = Shape & Interned & { readonly domain: Ranges };
export type Leaf = Node<Variable | Followed | Cell>;
export type Varying = Leaf | Node<Sum | Operation | Selection>;
export type Int = Constant | Varying;

/** The one kind of comparison. Its set is neither empty nor the whole of the term's domain. */
export interface Fact extends Interned {
  readonly kind: "in";
  readonly term: Varying;
  readonly set: Ranges;
}

export interface Junction extends Interned {
  readonly kind: "and" | "or";
  /** In a fixed order. None is of the same kind, and no two facts are about one term. */
  readonly parts: readonly Formula[];
}

export type Formula = Fact | Junction;
/** There is no node for negation: it is pushed down into the facts' sets. */
export type Bool = boolean | Formula;
export type Term = Varying | Formula;

export function constant(value: bigint | number): Constant {
  return { kind: "constant", value: BigInt(value) };
}

export function isLeaf(term: Int): term is Leaf {
  return term.kind === "variable" || term.kind === "cell" || term.kind === "entity" || term.kind === "value";
}

/** Equal for equal terms of one table. */
export function keyOf(term: Int | Bool): string {
  return typeof term === "boolean" ? String(term) : term.kind === "constant" ? `#${term.value}` : String(term.id);
}
