import { noteTexts } from "../comparisons.js";
import type { State } from "../state.js";
import { isKnown } from "../unknowns.js";
import { integerOf, regexFor, splitList } from "../values.js";
import { after } from "./handler.js";
import { transformed } from "./string.js";

type Operation<Result> = (items: string[], args: readonly string[]) => Result | undefined;

/** Undefined where CMake would refuse the index. */
function indexIn(items: readonly string[], text: string | undefined, slack = 0): number | undefined {
  const given = integerOf(text) ?? Infinity;
  const index = given < 0 ? given + items.length : given;
  return index >= 0 && index < items.length + slack ? index : undefined;
}

function whole<T>(values: readonly (T | undefined)[]): T[] | undefined {
  return values.includes(undefined) ? undefined : (values as T[]);
}

const matching = (items: readonly string[], pattern = ""): boolean[] | undefined =>
  whole(items.map((item) => regexFor(pattern, item)?.test(item)));

/** These put a result into their last argument. */
const queries: Readonly<Record<string, Operation<string | number>>> = {
  LENGTH: (items) => items.length,
  GET: (items, args) => whole(args.map((it) => items[indexIn(items, it) ?? -1]))?.join(";"),
  JOIN: (items, [glue]) => items.join(glue),
  FIND: (items, [item = ""]) => items.indexOf(item),
  SUBLIST(items, [from, count]) {
    const [start, length] = [integerOf(from), integerOf(count)];
    if (start === undefined || length === undefined || start < 0) return undefined;
    return items.slice(start, length < 0 ? undefined : start + length).join(";");
  },
};

/** These change the list. */
const edits: Readonly<Record<string, Operation<readonly string[]>>> = {
  REMOVE_ITEM: (items, args) => items.filter((item) => !args.includes(item)),
  REMOVE_DUPLICATES: (items) => [...new Set(items)],
  REVERSE: (items) => items.reverse(),
  INSERT(items, [at, ...added]) {
    const index = indexIn(items, at, 1);
    return index === undefined ? undefined : [...items.slice(0, index), ...added, ...items.slice(index)];
  },
  REMOVE_AT(items, args) {
    const indexes = whole(args.map((it) => indexIn(items, it)));
    return indexes && items.filter((_, index) => !indexes.includes(index));
  },
  FILTER(items, [mode, , pattern]) {
    const found = matching(items, pattern);
    return found && items.filter((_, index) => found[index] === (mode === "INCLUDE"));
  },
  SORT(items, args) {
    if ((after(args, "COMPARE") ?? "STRING") !== "STRING") return undefined;
    const key = (item: string): string => (after(args, "CASE") === "INSENSITIVE" ? item.toLowerCase() : item);
    const sign = after(args, "ORDER") === "DESCENDING" ? -1 : 1;
    return items.sort((a, b) => sign * (Number(key(a) > key(b)) - Number(key(a) < key(b))));
  },
};

function transform(state: State, items: string[], [action = "", ...rest]: readonly string[]): string[] | undefined {
  const count = action === "REPLACE" ? 2 : action.endsWith("PEND") ? 1 : 0;
  const [selector, ...which] = rest.slice(count);
  let chosen: readonly boolean[] | undefined = selector === undefined ? items.map(() => true) : undefined;
  if (selector === "REGEX") chosen = matching(items, which[0]);
  if (selector === "AT") chosen = items.map((_, index) => which.some((it) => indexIn(items, it) === index));
  const change = (item: string): string | undefined => transformed(state, action, item, rest);
  return chosen && whole(items.map((item, index) => (chosen[index] === true ? change(item) : item)));
}

export function list(state: State, [verb = "", name = "", ...args]: readonly string[]): void {
  if (verb === "APPEND" || verb === "PREPEND") {
    const old = (isKnown(name) ? state.stored(name) : state.get(name)) ?? "";
    const parts = old === "" ? args : verb === "APPEND" ? [old, ...args] : [...args, old];
    if (args.length > 0) state.set(name, parts.join(";"));
    return;
  }
  const query = Object.hasOwn(queries, verb) ? queries[verb] : undefined;
  const stored = query === undefined && isKnown(name) ? state.stored(name) : state.get(name);
  const value = stored ?? "";
  state.context.budget.handle(value.length);
  const items = splitList(value, true);
  if (query !== undefined) {
    if (verb === "FIND") noteTexts(state, args[0] ?? "", items);
    state.compute(args.at(-1), [value, ...args], () => query(items, args.slice(0, -1)));
  } else if (verb === "POP_FRONT" || verb === "POP_BACK") {
    const pop = (): string | undefined => (verb === "POP_BACK" ? items.pop() : items.shift());
    if (args.length === 0) pop();
    for (const it of args) state.set(it, isKnown(value) ? pop() : state.unknown(value));
    if (value !== "") state.compute(name, [value], () => items.join(";"));
  } else if (verb === "TRANSFORM") {
    const output = after(args, "OUTPUT_VARIABLE");
    const action = output === undefined ? args : args.slice(0, -2);
    state.compute(output ?? name, [value, ...args], () => transform(state, items, action)?.join(";"));
  } else if (stored !== undefined || verb === "INSERT") {
    const edit = Object.hasOwn(edits, verb) ? edits[verb] : undefined;
    state.compute(name, [value, ...args], () => edit?.(items, args)?.join(";"));
  }
}
