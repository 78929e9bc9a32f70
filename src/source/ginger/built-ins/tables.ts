import { type Callable, callable, type Value } from "../values.js";
import { collections } from "./collections.js";
import { formatDate } from "./date.js";
import { aliases, named } from "./define.js";
import { jinjaFunctions, jinjaTests } from "./jinja.js";
import { logic } from "./logic.js";
import { regexModule } from "./regex.js";
import { texts } from "./texts.js";

export interface Tables {
  /** The names that Ginger defines, but for `eval`, which needs a renderer. */
  readonly ginger: ReadonlyMap<string, Value>;
  /** The functions and tests that only Jinja has. */
  readonly functions: ReadonlyMap<string, Callable>;
  readonly tests: ReadonlyMap<string, Callable>;
}

let tables: Tables | undefined;

/** Built when the first template runs. */
export function builtIns(): Tables {
  return (tables ??= build());
}

function build(): Tables {
  const own = {
    ...logic(),
    ...texts(),
    ...collections(),
    ...aliases("date dateformat", named(["date", "format", "tz", "locale"], formatDate)),
  };
  const renamed = (pairs: Record<string, string>): [string, Callable][] =>
    Object.entries(own).flatMap(([name, call]) =>
      (pairs[name]?.split(" ") ?? []).map((it): [string, Callable] => [it, call]),
    );
  const same = Object.fromEntries(
    "even odd divisibleby iterable in eq equalto ne le ge gt lessthan greaterthan".split(" ").map((it) => [it, it]),
  );
  return {
    ginger: new Map(Object.entries(own).map(([name, call]) => [name, callable(call)])).set("regex", regexModule()),
    functions: new Map([
      ...Object.entries(jinjaFunctions()),
      ...renamed({ length: "count", str: "string", raw: "safe" }),
    ]),
    tests: new Map([...Object.entries(jinjaTests()), ...renamed(same)]),
  };
}
