import { type Run, Thrown } from "../run.js";
import { type Callable, callOf, type Given, type Value } from "../values.js";

export type Table = Readonly<Record<string, Callable>>;

type Apply = (run: Run, ...args: Value[]) => Value;

export function badArguments(run: Run, message: string): never {
  throw new Thrown(run, "ArgumentsError", message);
}

/** Takes any number of arguments, and ignores their names. */
export function variadic(apply: (run: Run, values: Value[]) => Value): Callable {
  return (run, args) =>
    apply(
      run,
      args.map(({ value }) => value),
    );
}

/** Takes its first arguments, and ignores the others and all names. One that is missing is `null`. */
export function leading(count: number, apply: Apply): Callable {
  return (run, args) => apply(run, ...Array.from({ length: count }, (_, index) => args[index]?.value ?? null));
}

/**
 * Takes these parameters by position or by name, and no others. One that is missing is `null`, unless it has a
 * preset. `a/b` is `a` to Ginger and `b` to Jinja.
 */
export function named(parameters: readonly string[], apply: Apply, presets: Record<string, Value> = {}): Callable {
  return (run, args) => {
    const names = parameters.map((it) => it.split("/"));
    const given = new Map<number, Value>();
    for (const [position, { name, value }] of args.entries()) {
      const index = name === undefined ? position : names.findIndex((it) => it.includes(name));
      const own = names[index]?.[0];
      if (own === undefined)
        badArguments(run, name === undefined ? "too many arguments" : `unknown parameter \`${name}\``);
      if (given.has(index)) badArguments(run, `the argument \`${own}\` is given twice`);
      if (name !== undefined && name !== own) run.notGinger(`the parameter \`${name}\``, `write \`${own}\``);
      given.set(index, value);
    }
    return apply(
      run,
      ...parameters.map((name, index) => (given.has(index) ? given.get(index) : presets[name]) ?? null),
    );
  };
}

export function unnamed(values: readonly Value[]): Given[] {
  return values.map((value) => ({ value }));
}

/** Each call of the result is paid for. */
export function functionOf(run: Run, value: Value, what = "NotAFunctionError"): (args: readonly Given[]) => Value {
  const call = callOf(value);
  if (call === undefined) throw new Thrown(run, what, "an argument should have been a function");
  return (args) => invoke(run, call, args);
}

export function invoke(run: Run, call: Callable, args: readonly Given[]): Value {
  const { at } = run;
  run.step(args.length + 1);
  const result = run.nested(() => call(run, args));
  run.at = at;
  return result;
}

/** One function under several names. */
export function aliases(names: string, call: Callable): Table {
  return Object.fromEntries(names.split(" ").map((name) => [name, call]));
}
