import type { Command } from "../../syntax/cmake/ast.js";
import { evaluateCondition } from "./conditions.js";
import type { Runner } from "./inclusion.js";
import type { State } from "./state.js";
import { isKnown } from "./unknowns.js";
import { byKeyword, integerOf, splitList } from "./values.js";

function runRound(runner: Runner, { body }: Command): boolean {
  runner.state.context.budget.step();
  return runner.flow.frame("continue", () => runner.run(body));
}

export function runWhile(runner: Runner, command: Command): boolean {
  const { state, flow } = runner;
  return flow.frame("break", () => {
    for (let open = 0; ;) {
      state.span = command.span;
      const truth = evaluateCondition(state, command.args);
      if (truth === false) return true;
      // A loop that only a `break` under an unknown ends has no last round to be found.
      if (flow.mayHaveLeft) open++;
      if (truth !== true || open > 100) {
        flow.repeat(truth === true ? state.unknown() : truth, () => runRound(runner, command));
        return true;
      }
      if (!runRound(runner, command)) return false;
    }
  });
}

interface Loop {
  readonly names: readonly string[];
  /** For each round, a value for each name. */
  readonly rounds: Iterable<readonly (string | undefined)[]>;
}

function* range(state: State, args: readonly string[]): Generator<string[]> {
  const numbers = args.map(integerOf);
  const [from, to, given = 0] = numbers.length === 1 ? [0, numbers[0]] : numbers;
  if (from === undefined || to === undefined || numbers.includes(undefined)) {
    yield [state.unknown(args.join(""))];
    return;
  }
  const step = given !== 0 ? given : from > to ? -1 : 1;
  for (let i = from; step > 0 ? i <= to : i >= to; i += step) yield [String(i)];
}

function loopOf(state: State, args: readonly string[]): Loop {
  const [name = "", mode, ...rest] = args;
  const listOf = (list: string): string[] => splitList(state.get(list) ?? "", true);
  const zip = args.indexOf("ZIP_LISTS");
  if (zip > 1 && args[zip - 1] === "IN") {
    const lists = args.slice(zip + 1).map(listOf);
    const length = Math.max(0, ...lists.map((list) => list.length));
    const all = lists.flat().join("");
    return {
      names: zip === 2 ? lists.map((_, index) => `${name}_${index}`) : args.slice(0, zip - 1),
      rounds: isKnown(all)
        ? Array.from({ length }, (_, round) => lists.map((list) => list[round]))
        : [lists.map(() => state.unknown(all))],
    };
  }
  if (mode === "RANGE") return { names: [name], rounds: range(state, rest) };
  const groups = [...byKeyword(rest, (text) => text === "LISTS" || text === "ITEMS")];
  const items =
    mode === "IN" ? groups.flatMap(([key, it]) => (key === "LISTS" ? it.flatMap(listOf) : it)) : args.slice(1);
  return { names: [name], rounds: items.map((item) => [item]) };
}

export function runForeach(runner: Runner, command: Command, args: readonly string[]): boolean {
  const { state, flow } = runner;
  const { names, rounds } = loopOf(state, args);
  const assign = (values: readonly (string | undefined)[]): void => names.forEach((it, i) => state.set(it, values[i]));
  const before = names.map((name) => state.scope.get(name));
  const loop = (): boolean => {
    for (const values of rounds) {
      const round = (): boolean => {
        assign(values);
        return runRound(runner, command);
      };
      // An unknown item may be a list of any length.
      if (!isKnown(values.join(""))) flow.repeat(values.join(""), round);
      else if (!round()) return false;
    }
    return true;
  };
  return flow.finally(
    () => flow.frame("break", loop),
    () => assign(before),
  );
}
