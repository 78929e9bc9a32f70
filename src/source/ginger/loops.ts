import { badArguments } from "./built-ins/define.js";
import type { Evaluator } from "./evaluate.js";
import type { Run } from "./run.js";
import type { Body, Loop } from "./syntax/ast.js";
import { type Callable, callable, is, itemsOf, orderedEntries, type Value, writtenEntries } from "./values.js";

type Round = readonly [key: Value, item: Value];

/** Gives the value of the last round. */
export function runLoop(evaluator: Evaluator, loop: Loop, execute: (body: Body) => Value): Value {
  const { run, names } = evaluator;
  const { scopes } = names;
  const { key, item, condition, source } = loop;
  const bind = (round: Round): void => {
    scopes.set(item, round[1]);
    if (key !== undefined) scopes.set(key, round[0]);
  };
  const isChosen = (round: Round): boolean =>
    !condition ||
    scopes.within(() => {
      bind(round);
      return evaluator.holds(condition);
    });
  const goThrough = (whole: Value, depth: number): Value => {
    const rounds = roundsOf(run, whole, key !== undefined).filter(isChosen);
    if (rounds.length === 0 && depth === 0) return execute(loop.otherwise);
    const again: Callable = (_, [first]) =>
      goThrough((first ?? badArguments(run, "`loop` needs a list")).value, depth + 1);
    const enclosing = scopes.current;
    // In Ginger, all rounds share one scope.
    return scopes.within(() =>
      rounds.reduce<Value>((_, round, index) => {
        run.at = source.span;
        run.step(10);
        const own = new Map<string, Value>().set("loop", {
          kind: "function",
          call: again,
          fields: loopState(index, rounds.length, depth),
        });
        const body = (): Value => {
          bind(round);
          return execute(loop.body);
        };
        const value = scopes.within(body, { names: own, enclosing });
        for (const [name, it] of own) scopes.set(name, it);
        return value;
      }, null),
    );
  };
  return goThrough(evaluator.valueOf(source), 0);
}

function roundsOf(run: Run, whole: Value, hasKey: boolean): readonly Round[] {
  if (is(whole, "dictionary")) {
    const rounds = [...orderedEntries(run, whole)];
    const written = writtenEntries(run, whole);
    if (!hasKey) {
      const difference = [
        "in Ginger, one variable goes through a dictionary's values",
        "write `for key, value in`",
      ] as const;
      return run.differ<Round[]>(
        rounds,
        written.map(([key]) => [key, key]),
        difference,
      );
    }
    if (written.every(([key], index) => key === rounds[index]?.[0])) return rounds;
    return run.differ(rounds, written, [
      "Ginger goes through a dictionary in the order of its keys",
      "add `| dictsort`",
    ]);
  }
  const items = itemsOf(run, whole);
  const rounds = items.map((it, index): Round => [BigInt(index), it]);
  const pairs = items.flatMap((it): Round[] =>
    is(it, "list") && it.items.length === 2 ? [[it.items[0] ?? null, it.items[1] ?? null]] : [],
  );
  if (!hasKey || pairs.length === 0 || pairs.length < items.length) return rounds;
  if (is(whole, "list") && whole.arePairs === true) return pairs;
  const problem = "in Ginger, two variables are an index and an item, not the parts of a pair";
  return run.differ(rounds, pairs, [problem, "use one, with `[0]` and `[1]`, and `loop.index0`"]);
}

function loopState(index: number, length: number, depth: number): Map<string, Value> {
  return new Map<string, Value>()
    .set("index", BigInt(index + 1))
    .set("index0", BigInt(index))
    .set("revindex", BigInt(length - index))
    .set("revindex0", BigInt(length - index - 1))
    .set("depth", BigInt(depth + 1))
    .set("depth0", BigInt(depth))
    .set("first", index === 0)
    .set("last", index === length - 1)
    .set("length", BigInt(length))
    .set(
      "cycle",
      callable((_, args) => args[index % args.length]?.value ?? null),
    );
}
