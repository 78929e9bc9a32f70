import type { ModelCall } from "../../../../policy/expression.js";
import { atMost, highestBelow, type Level } from "../../../../runtime/security/models/mic.js";
import { LimitReached } from "../../solver/budget.js";
import { select } from "../../terms/integers.js";
import { and, is, isIn, isOneOf, join, not } from "../../terms/logic.js";
import { Ranges } from "../../terms/ranges.js";
import { type Bool, constant, type Int } from "../../terms/term.js";
import { type ModelFactory, numbersAt, type Use } from "./model.js";
import { cellsOf, PerSid } from "./per-sid.js";

const maxLevels = 512;

/** The levels that a SID can get: those that the policy names, and the highest below any few of them. */
function levelsOf(calls: readonly ModelCall[]): Level[] {
  const levels = new Map<string, Level>();
  for (const { method, arguments: given } of calls) {
    for (const argument of method === "queryLevel" ? [] : given) {
      if (argument.type !== "constant" || argument.value === null) continue;
      const named = argument.value as Level;
      if (levels.has(named.join())) continue;
      for (const level of [named, ...[...levels.values()].map((known) => highestBelow(known, named))])
        levels.set(level.join(), level);
      if (levels.size > maxLevels) throw new LimitReached(`a Mic object can give more than ${maxLevels} levels`);
    }
  }
  return [...levels.values()];
}

/** Levels as the numbers that cells hold. 0 is no level, and is neither above nor below any. */
class Lattice {
  readonly levels: readonly Level[];
  /** Each after all that are below it. */
  readonly #rungs: readonly { readonly number: number; readonly below: Ranges; readonly above: Ranges }[];

  constructor(levels: readonly Level[]) {
    this.levels = levels;
    this.#rungs = levels
      .map((level, index) => ({
        number: index + 1,
        below: this.where((other) => atMost(other, level)),
        above: this.where((other) => atMost(level, other)),
      }))
      .sort((a, b) => Number(a.below.size - b.below.size));
  }

  where(test: (level: Level) => boolean): Ranges {
    return Ranges.only(this.levels.flatMap((level, index) => (test(level) ? index + 1 : [])));
  }

  numberOf(level: Level): Int {
    return constant(this.levels.findIndex((other) => other.join() === level.join()) + 1);
  }

  atMost(a: Int, b: Int): Bool {
    const cases = this.#rungs.map(({ below, above }) => and(isIn(a, below), isIn(b, above)));
    return join("or", cases);
  }

  highestBelow(all: readonly Int[]): Int {
    const isBelow = (above: Ranges): Bool => and(...all.map((level) => isIn(level, above)));
    return this.#rungs.reduce<Int>((lower, it) => select(isBelow(it.above), constant(it.number), lower), constant(0));
  }
}

export const mic: ModelFactory = ({ name, calls }) => {
  const lattice = new Lattice(levelsOf(calls));
  const labels = new PerSid(name, lattice.levels.length);
  const levelsR = { ...cellsOf(`${name} levelR`, 0, lattice.levels.length), within: labels.family };
  const levelOf = (use: Use, at: number): Int => labels.stateOf(use, use.int(at));
  const isUnit = (use: Use, at: number): boolean => use.json(at) === null;
  const given = (use: Use, at: number): Int | undefined =>
    isUnit(use, at) ? undefined : lattice.numberOf(use.json(at) as Level);
  /** Of the source, the driver and the container. */
  const ceilings = (use: Use): Int[] => (isUnit(use, 2) ? [0, 3] : [0, 3, 2]).map((at) => levelOf(use, at));
  const isBelow = (level: Int, all: readonly Int[]): Bool => and(...all.map((it) => lattice.atMost(level, it)));

  return {
    rules: {
      execute(use) {
        const ceiling = (isUnit(use, 1) ? given(use, 2) : levelOf(use, 1)) ?? constant(0);
        const level = given(use, 2) ?? ceiling;
        const levelR = given(use, 3) ?? level;
        use.write(levelsR, [use.int(0)], levelR);
        return and(
          lattice.atMost(level, ceiling),
          lattice.atMost(levelR, level),
          labels.attach(use, use.int(0), level),
        );
      },
      create(use) {
        const [all, level] = [ceilings(use), given(use, 4)];
        const isAllowed = level ? isBelow(level, all) : and(...all.map((it) => not(is(it, 0))));
        return and(isAllowed, labels.attach(use, use.int(1), level ?? lattice.highestBelow(all)));
      },
      upgrade(use) {
        const [before, level] = [levelOf(use, 1), given(use, 4) ?? constant(0)];
        const isAllowed = and(
          lattice.atMost(before, level),
          not(lattice.atMost(level, before)),
          isBelow(level, ceilings(use)),
        );
        use.write(labels.family, [use.int(1)], level);
        return isAllowed;
      },
      delete(use) {
        const hasContainer = isUnit(use, 2) || labels.has(use, use.int(2));
        const isAllowed = and(hasContainer, isBelow(levelOf(use, 1), [levelOf(use, 0), levelOf(use, 3)]));
        use.write(levelsR, [use.int(1)], undefined);
        return and(isAllowed, labels.detach(use, use.int(1)));
      },
      receive(use) {
        const levelR = use.store.read(levelsR, [use.int(0)]);
        return lattice.atMost(select(is(levelR, 0), levelOf(use, 0), levelR), levelOf(use, 1));
      },
      send: (use) => lattice.atMost(levelOf(use, 1), levelOf(use, 0)),
    },
    readOnly: ["receive", "send"],
    choices: {
      queryLevel(use) {
        const plain = lattice.levels.map(([degree, ...categories]) => (categories.some(Boolean) ? undefined : degree));
        const matches = numbersAt(use, 1).map((degree) => {
          return isOneOf(levelOf(use, 0), plain.includes(degree) ? [plain.indexOf(degree) + 1] : []);
        });
        return { labels: matches, isDefined: labels.has(use, use.int(0)) };
      },
    },
  };
};
