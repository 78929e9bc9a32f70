import type { Budget } from "../solver/budget.js";
import { domainOf } from "../terms/integers.js";
import { conjunctsOf } from "../terms/logic.js";
import type { Ranges } from "../terms/ranges.js";
import { allLeavesOf, Rewriter } from "../terms/rewrite.js";
import type { Symbols } from "../terms/symbols.js";
import { type Bool, type Fact, type Family, type Int, keyOf, type Leaf, type Varying } from "../terms/term.js";

/** What is known of one entity by itself: of its cells by their family, and of its SID under `undefined`. */
type Profile = Map<Family | undefined, Ranges>;

/** The entity that a fact is about, if it is about nothing else. */
export function ownerOf({ term }: Fact): Leaf | undefined {
  const subject = term.kind === "cell" && term.keys.length === 1 ? term.keys[0] : term;
  return subject?.kind === "entity" ? subject : undefined;
}

/**
 * A set of states: those in which there are some distinct SIDs, and some values, of which these facts hold. Named
 * entities are the same SIDs in every cube.
 */
export class Cube {
  readonly formula: Bool;
  readonly facts: ReadonlyMap<Varying, Ranges>;
  readonly leaves: readonly Leaf[];
  /** The entities that are not named. */
  readonly profiles = new Map<Leaf, Profile>();
  /** The facts that have no entity or value to map, and those that have several. */
  readonly #fixed: Fact[] = [];
  readonly #relations: Fact[] = [];
  /** A bit for each value that some cell cannot have. A wider cube has no bit that a narrower one lacks. */
  #low = 0;
  #high = 0;

  constructor(formula: Bool, named: readonly Leaf[]) {
    this.formula = formula;
    const facts = conjunctsOf(formula).filter((part) => part.kind === "in");
    this.facts = new Map(facts.map(({ term, set }) => [term, set]));
    this.leaves = [...allLeavesOf(formula)];
    const isMapped = (leaf: Leaf): boolean => leaf.kind !== "cell" && !named.includes(leaf);
    for (const leaf of this.leaves) if (leaf.kind === "entity" && isMapped(leaf)) this.profiles.set(leaf, new Map());
    for (const fact of facts) {
      const { term, set } = fact;
      const owner = ownerOf(fact);
      const profile = owner && this.profiles.get(owner);
      if (profile) profile.set(term.kind === "cell" ? term.family : undefined, set);
      else (owner || ![...allLeavesOf(fact)].some(isMapped) ? this.#fixed : this.#relations).push(fact);
      const [low, high] = term.kind === "cell" ? marksOf(fact, term.family) : [0, 0];
      this.#low |= low;
      this.#high |= high;
    }
  }

  /** False where it cannot tell. */
  includes(other: Cube, symbols: Symbols, budget: Budget): boolean {
    if ((this.#low & ~other.#low) !== 0 || (this.#high & ~other.#high) !== 0) return false;
    if (this.profiles.size > other.profiles.size) return false;
    for (const { term, set } of this.#fixed) if (other.facts.get(term)?.isWithin(set) !== true) return false;
    const mapping = new Map<Varying, Int>();
    const mine = [...this.profiles];
    const options = mine.map(([, wide]) => [...other.profiles].filter(([, it]) => isNarrower(it, wide)));
    budget.spend((mine.length * other.profiles.size) >>> 3);
    if (options.some(({ length }) => length === 0)) return false;
    const taken = new Set<Leaf>();
    const tries = { left: maxTries };
    const mapFrom = (at: number): boolean => {
      const [entity] = mine[at] ?? [];
      if (entity === undefined) return this.#relates(other, mapping, symbols, tries);
      return (options[at] ?? []).some(([image]) => {
        if (taken.has(image) || --tries.left < 0) return false;
        mapping.set(entity, image);
        taken.add(image);
        return mapFrom(at + 1) || !taken.delete(image);
      });
    };
    const isIncluded = mapFrom(0);
    budget.spend(((maxTries - tries.left) * (this.#relations.length + 1)) >>> 1);
    return isIncluded;
  }

  /** Whether the values can be mapped to entries of the other cube so that all the relations hold there. */
  #relates(other: Cube, mapping: Map<Varying, Int>, symbols: Symbols, tries: { left: number }): boolean {
    if (this.#relations.length === 0) return true;
    const values = this.leaves.filter(({ kind }) => kind === "value");
    const entries = other.leaves.flatMap((leaf) => (leaf.kind === "cell" ? leaf.keys.slice(1) : []));
    const images = [...entries, ...other.leaves.filter(({ kind }) => kind === "value")];
    const distinct = [...new Map(images.map((image) => [keyOf(image), image])).values()];
    const mapFrom = (at: number): boolean => {
      const [value, later] = [values[at], values.slice(at)];
      const rewriter = new Rewriter((term) => mapping.get(term), symbols);
      const ready = this.#relations.filter((fact) => !later.some((it) => allLeavesOf(fact).has(it)));
      if (--tries.left < 0 || !ready.every((fact) => other.#implies(rewriter.bool(fact)))) return false;
      return value === undefined || distinct.some((image) => (mapping.set(value, image), mapFrom(at + 1)));
    };
    return mapFrom(0);
  }

  #implies(formula: Bool): boolean {
    if (typeof formula === "boolean") return formula;
    return formula.kind === "in" && (this.facts.get(formula.term) ?? domainOf(formula.term)).isWithin(formula.set);
  }
}

const knownMarks = new WeakMap<Fact, readonly [low: number, high: number]>();

function marksOf(fact: Fact, { name, domain }: Family): readonly [low: number, high: number] {
  const known = knownMarks.get(fact);
  if (known !== undefined) return known;
  let [hash, low, high] = [0, 0, 0];
  for (let at = 0; at < name.length; at++) hash = (Math.imul(hash, 31) + name.charCodeAt(at)) | 0;
  for (const value of domain.size <= 8n ? domain.minus(fact.set).values() : [0n]) {
    const place = Math.imul(hash * 8 + Number(value), 0x9e3779b1) >>> 26;
    if (place < 32) low |= 1 << place;
    else high |= 1 << (place - 32);
  }
  knownMarks.set(fact, [low, high]);
  return [low, high];
}

/** Mappings tried between two cubes. Giving up only keeps a cube that was not needed. */
const maxTries = 400;

function isNarrower(narrow: Profile, wide: Profile): boolean {
  for (const [family, set] of wide) if (narrow.get(family)?.isWithin(set) !== true) return false;
  return true;
}
