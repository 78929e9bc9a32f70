import type { Run } from "../run.js";
import { callable, dictionary, keyOf, list, textOf, type Value } from "../values.js";
import { named } from "./define.js";
import { Posix } from "./posix.js";

/** Each is a list of the whole match and its groups, and prints as the first. */
function* matches(run: Run, pattern: Value, haystack: Value, options: Value): Generator<Value, undefined> {
  const expression = new Posix(run, keyOf(run, pattern), keyOf(run, options));
  const whole = textOf(run, haystack);
  run.step(whole.length);
  const text = Array.from(whole);
  const part = ([start, end]: readonly [number, number] = [0, 0]): string =>
    textOf(run, text.slice(start, end).join(""));
  for (let at = 0; at <= text.length;) {
    const found = expression.match(text, at);
    if (found) {
      const matched = part([at, found.at]);
      const groups = Array.from({ length: expression.groupCount }, (_, index) => part(found.groups[index]));
      yield { kind: "list", items: [matched, ...groups], text: matched };
    }
    at = Math.max(at + 1, found?.at ?? 0);
  }
}

/** The value of the name `regex`. */
export function regexModule(): Value {
  const giving = (result: (all: Generator<Value, undefined>) => Value): Value =>
    callable(named(["re", "haystack", "opts"], (run, re, haystack, opts) => result(matches(run, re, haystack, opts))));
  return dictionary([
    ["test", giving((all) => all.next().done !== true)],
    ["match", giving((all) => all.next().value ?? null)],
    ["matches", giving((all) => list([...all]))],
  ]);
}
