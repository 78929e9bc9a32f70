import type { Comparison } from "../../../syntax/psl/ast.js";
import { domainOf, linear, subtract } from "./integers.js";
import { Ranges } from "./ranges.js";
import type { Bool, Fact, Formula, Int, Junction } from "./term.js";

const negations = new WeakMap<Formula, Bool>();

/** That the term's value is in the set. */
export function isIn(term: Int, wanted: Ranges): Bool {
  if (term.kind === "constant") return wanted.has(term.value);
  if (term.domain.isWithin(wanted)) return true;
  const set = wanted.intersect(term.domain);
  if (set.isEmpty) return false;
  const { table } = term;
  const key = `=${term.id} ${set.key}`;
  if (term.kind === "select") {
    const made = table.made.get(key) ?? either(term.condition, isIn(term.then, set), isIn(term.otherwise, set));
    table.made.set(key, made);
    return made;
  }
  if (term.kind === "sum") {
    // One spelling for each comparison lets facts about the same sum meet.
    const { addends, offset } = term;
    const first = addends[0]?.factor ?? 1n;
    const divisor = addends.every(({ factor }) => factor % first === 0n) ? first : first < 0n ? -1n : 1n;
    if (divisor !== 1n || offset !== 0n) {
      const plain = linear(addends.map(({ factor, term: addend }) => [factor / divisor, addend]));
      return isIn(plain, set.shifted(-offset).divided(divisor));
    }
  }
  return table.intern<Fact>(key, (id) => ({ kind: "in", id, table, term, set }));
}

export function isOneOf(term: Int, values: readonly (bigint | number)[]): Bool {
  return isIn(term, Ranges.only(values));
}

export function is(term: Int, value: bigint | number): Bool {
  return isIn(term, Ranges.between(BigInt(value), BigInt(value)));
}

export function equal(left: Int, right: Int): Bool {
  return left === right || (right.kind === "constant" ? is(left, right.value) : is(subtract(left, right), 0));
}

export function compare(operator: Comparison, left: Int, right: Int): Bool {
  if (operator === "==" || operator === "!=") return operator === "==" ? equal(left, right) : not(equal(left, right));
  const gap = subtract(left, right);
  const { min, max } = domainOf(gap);
  const isBelow = operator.startsWith("<");
  const margin = operator.endsWith("=") ? 0n : 1n;
  return isIn(gap, isBelow ? Ranges.between(min, -margin) : Ranges.between(margin, max));
}

export function not(formula: Bool): Bool {
  if (typeof formula === "boolean") return !formula;
  let negation = negations.get(formula);
  if (negation === undefined) {
    negation =
      formula.kind === "in"
        ? isIn(formula.term, formula.term.domain.minus(formula.set))
        : join(formula.kind === "and" ? "or" : "and", formula.parts.map(not));
    negations.set(formula, negation);
    if (typeof negation !== "boolean") negations.set(negation, formula);
  }
  return negation;
}

export function and(...parts: Bool[]): Bool {
  return join("and", parts);
}

export function or(...parts: Bool[]): Bool {
  return join("or", parts);
}

export function either(condition: Bool, then: Bool, otherwise: Bool): Bool {
  if (then === otherwise) return then;
  if (then === true) return or(condition, otherwise);
  if (otherwise === true) return or(not(condition), then);
  return or(and(condition, then), and(not(condition), otherwise));
}

export function same(left: Bool, right: Bool): Bool {
  return either(left, right, not(right));
}

/** For lists that may be too long to spread into `and` or `or`. */
export function join(kind: Junction["kind"], given: readonly Bool[]): Bool {
  const decisive = kind === "or";
  if (given.includes(decisive)) return decisive;
  const formulas = given.filter((part) => typeof part !== "boolean");
  if (formulas.length <= 1) return formulas[0] ?? !decisive;
  const facts: Fact[] = [];
  const others = new Set<Formula>();
  for (const formula of formulas) {
    for (const part of formula.kind === kind ? formula.parts : [formula]) {
      if (part.kind === "in") facts.push(part);
      else others.add(part);
    }
  }
  for (const part of others) if (others.has(negations.get(part) as Formula)) return decisive;
  const parts: Formula[] = [];
  facts.sort((a, b) => a.term.id - b.term.id);
  for (let [at, first] = [0, facts[0]]; first !== undefined; first = facts[at]) {
    const start = at;
    while (facts[at]?.term === first.term) at++;
    const fact = at === start + 1 ? first : isIn(first.term, merged(kind, [first, ...facts.slice(start + 1, at)]));
    if (fact === decisive) return decisive;
    if (typeof fact !== "boolean") parts.push(fact);
  }
  if (others.size > 0) for (const part of [...others].sort((a, b) => a.id - b.id)) parts.push(part);
  const [first, second] = parts;
  if (first === undefined || second === undefined) return first ?? !decisive;
  const { table } = first;
  return table.intern<Junction>(`${kind}${parts.map(({ id }) => id).join()}`, (id) => ({ kind, id, table, parts }));
}

/** A condition may list thousands of values, so each kind is merged in one pass. */
function merged(kind: Junction["kind"], facts: readonly [Fact, ...Fact[]]): Ranges {
  if (kind === "or") return Ranges.from(facts.flatMap(({ set }) => set.parts));
  if (facts.length <= 4) return facts.map(({ set }) => set).reduce((a, b) => a.intersect(b));
  const { domain } = facts[0].term;
  return domain.minus(Ranges.from(facts.flatMap(({ set }) => domain.minus(set).parts)));
}

/** What must all hold for a formula to. */
export function conjunctsOf(formula: Bool): readonly Formula[] {
  return typeof formula === "boolean" ? [] : formula.kind === "and" ? formula.parts : [formula];
}
