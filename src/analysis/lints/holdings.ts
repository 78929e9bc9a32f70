import type { Section, Selectors } from "../../policy/ir.js";
import { other } from "../access/scopes.js";
import { alone } from "../coverage/formulas.js";
import { Solver } from "../proof/solver/solver.js";
import type { Write } from "../proof/symbolic/store.js";
import { domainOf } from "../proof/terms/integers.js";
import { and, isIn, join } from "../proof/terms/logic.js";
import { Ranges } from "../proof/terms/ranges.js";
import { allLeavesOf } from "../proof/terms/rewrite.js";
import type { Symbols } from "../proof/terms/symbols.js";
import type { Bool, Family, Int } from "../proof/terms/term.js";
import { statementsIn } from "../statements/parts.js";
import type { Stages } from "./stages.js";

/** How often the rules that could not run yet are tried again. Those left then are taken to run. */
const maxRounds = 16;

interface Held {
  /** By class. What is written for a SID of any class is under `other`. */
  readonly byClass: Map<string, Ranges>;
  all: Ranges;
}

/**
 * Every value that a cell of the state can have for a process of each class, and perhaps more. It follows neither the
 * order of events nor the conditions around a rule, and so needs no search.
 */
export class Holdings {
  readonly #held = new Map<Family, Held>();

  constructor(stages: Stages, sections: readonly Section[]) {
    const { symbolic } = stages;
    const solver = new Solver();
    let waiting = sections
      .filter((section) => symbolic.mayChangeState(section))
      .flatMap((section) => {
        const stage = stages.of([section]);
        return [...statementsIn(section.body)]
          .filter(({ kind }) => kind === "rule")
          .map((rule) => ({ ...alone(symbolic, section, rule, stage), ...stage, selectors: section.selectors }));
      });
    for (let round = 1, count = Infinity; waiting.length < count; round++) {
      count = waiting.length;
      waiting = waiting.filter(({ grants, writes, selectors, symbols }) => {
        const mayRun = round >= maxRounds || solver.mayHold(and(grants, this.about(grants, selectors, symbols)));
        if (mayRun) for (const write of writes) this.#add(write, selectors, symbols);
        return !mayRun;
      });
    }
  }

  /** What is known of the cells in a formula about events with these selectors. */
  about(formula: Bool, selectors: Selectors, symbols: Symbols): Bool {
    const cells = [...allLeavesOf(formula)].flatMap((leaf) =>
      leaf.kind === "cell" ? isIn(leaf, this.#valuesOf(leaf.family, classOf(leaf.keys[0], selectors, symbols))) : [],
    );
    return join("and", cells);
  }

  #valuesOf(family: Family, className: string): Ranges {
    const held = this.#held.get(family);
    const written = className === other ? [held?.all] : [held?.byClass.get(className), held?.byClass.get(other)];
    return written.reduce<Ranges>((all, it) => all.union(it ?? Ranges.none), Ranges.only([family.initial]));
  }

  #add({ family, keys, value }: Write, selectors: Selectors, symbols: Symbols): void {
    if (family === undefined || value === undefined) return;
    const held = this.#held.get(family) ?? { byClass: new Map<string, Ranges>(), all: Ranges.none };
    const className = classOf(keys[0], selectors, symbols);
    held.byClass.set(className, widened(held.byClass.get(className) ?? Ranges.none, domainOf(value)));
    held.all = widened(held.all, domainOf(value));
    this.#held.set(family, held);
  }
}

/** Gaps are given up once there are many, so that adding a value takes constant time. */
function widened(known: Ranges, more: Ranges): Ranges {
  const all = known.union(more);
  return all.parts.length > 64 ? Ranges.between(all.min, all.max) : all;
}

function classOf(sid: Int | undefined, { src, dst }: Selectors, symbols: Symbols): string {
  return (sid === symbols.src ? src : sid === symbols.dst ? dst : undefined) ?? other;
}
