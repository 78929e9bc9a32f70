import { domainOf, widthOf } from "../terms/integers.js";
import type { Ranges } from "../terms/ranges.js";
import { type Bool, type Int, isLeaf, type Leaf, type Term, type Varying } from "../terms/term.js";

const operators = { product: "bvmul", bitAnd: "bvand", bitOr: "bvor" } as const;

function literal(value: bigint, width: number): string {
  return `(_ bv${BigInt.asUintN(width, value)} ${width})`;
}

/**
 * Prints a formula for z3. Each integer is a signed bit-vector that is wide enough for its whole domain. Its operands
 * may be cut or wrap around at that width, since these operators give the right low bits from the low bits alone.
 */
export class SmtLib {
  /** By their names in the text. */
  readonly leaves = new Map<string, Leaf>();
  readonly #lines: string[] = [];
  readonly #names = new Map<Term, string>();

  constructor(formula: Bool) {
    const root = this.#bool(formula);
    this.#lines.push(`(assert ${root})`);
  }

  get text(): string {
    return this.#lines.join("\n");
  }

  #bool(formula: Bool): string {
    if (typeof formula === "boolean") return String(formula);
    return this.#named(formula, "Bool", () =>
      formula.kind === "in"
        ? this.#isIn(formula.term, formula.set)
        : `(${formula.kind} ${formula.parts.map((part) => this.#bool(part)).join(" ")})`,
    );
  }

  #isIn(term: Varying, { parts }: Ranges): string {
    const width = widthOf(term.domain);
    const name = this.#int(term, width);
    const tests = parts.map(({ min, max }) =>
      min === max
        ? `(= ${name} ${literal(min, width)})`
        : `(and (bvsle ${literal(min, width)} ${name}) (bvsle ${name} ${literal(max, width)}))`,
    );
    return `(or false ${tests.join(" ")})`;
  }

  #int(term: Int, wanted: number): string {
    if (term.kind === "constant") return literal(term.value, wanted);
    const width = widthOf(domainOf(term));
    const sort = `(_ BitVec ${width})`;
    const name = isLeaf(term) ? this.#leaf(term, sort) : this.#named(term, sort, () => this.#calculation(term, width));
    if (wanted === width) return name;
    return wanted > width ? `((_ sign_extend ${wanted - width}) ${name})` : `((_ extract ${wanted - 1} 0) ${name})`;
  }

  #calculation(term: Exclude<Varying, Leaf>, width: number): string {
    const int = (operand: Int): string => this.#int(operand, width);
    if (term.kind === "select") return `(ite ${this.#bool(term.condition)} ${int(term.then)} ${int(term.otherwise)})`;
    if (term.kind !== "sum") return `(${operators[term.kind]} ${int(term.left)} ${int(term.right)})`;
    const addends = term.addends.map(({ factor, term: addend }) => `(bvmul ${literal(factor, width)} ${int(addend)})`);
    return `(bvadd ${literal(term.offset, width)} ${addends.join(" ")})`;
  }

  #leaf(leaf: Leaf, sort: string): string {
    let name = this.#names.get(leaf);
    if (name === undefined) {
      this.#names.set(leaf, (name = `x${this.leaves.size}`));
      this.leaves.set(name, leaf);
      this.#lines.push(`(declare-const ${name} ${sort})`, `(assert ${this.#isIn(leaf, leaf.domain)})`);
    }
    return name;
  }

  #named(term: Term, sort: string, print: () => string): string {
    let name = this.#names.get(term);
    if (name === undefined) {
      const text = print();
      this.#names.set(term, (name = `t${this.#names.size}`));
      this.#lines.push(`(define-fun ${name} () ${sort} ${text})`);
    }
    return name;
  }
}
