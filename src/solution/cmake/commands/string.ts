import { compare, setMatches } from "../comparisons.js";
import type { State } from "../state.js";
import { isKnown } from "../unknowns.js";
import { integerOf, regexFor } from "../values.js";

/** CMake counts bytes, so positions in other texts are left unknown. */
const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

/** Every match, as CMake finds them: each in the rest of the text, where `^` matches anew. Undefined on an empty one. */
function allMatches(state: State, pattern: string, text: string): RegExpExecArray[] | undefined {
  const regex = regexFor(pattern, text);
  const found: RegExpExecArray[] = [];
  for (let rest = text; regex !== undefined;) {
    state.context.budget.step();
    const match = regex.exec(rest);
    if (match === null) return found;
    if (match[0] === "") break;
    found.push(match);
    rest = rest.slice(match.index + match[0].length);
  }
  return undefined;
}

function replaceMatches(state: State, found: readonly RegExpExecArray[], text: string, replacement: string): string {
  let done = "";
  let rest = text;
  for (const match of found) {
    const filled = replacement.replace(/\\([^])/g, (_, it: string) =>
      /\d/.test(it) ? (match[Number(it)] ?? "") : it === "n" ? "\n" : it,
    );
    state.context.budget.handle(filled.length);
    done += rest.slice(0, match.index) + filled;
    rest = rest.slice(match.index + match[0].length);
  }
  return done + rest;
}

/** What `string` and `list (TRANSFORM)` both can do to a text. */
export function transformed(
  state: State,
  action: string,
  text: string,
  [a = "", b = ""]: readonly string[],
): string | undefined {
  switch (action) {
    case "APPEND":
    case "PREPEND":
      state.context.budget.handle(a.length);
      return action === "APPEND" ? text + a : a + text;
    case "TOLOWER":
      return text.replace(/[A-Z]+/g, (it) => it.toLowerCase());
    case "TOUPPER":
      return text.replace(/[a-z]+/g, (it) => it.toUpperCase());
    case "STRIP":
      return text.trim();
    case "MAKE_C_IDENTIFIER":
      return isAscii(text) ? text.replace(/^(?=\d)|\W/g, "_") : undefined;
    case "LENGTH":
      return String(new TextEncoder().encode(text).length);
    case "REPLACE": {
      const found = allMatches(state, a, text);
      return found && replaceMatches(state, found, text, b);
    }
    default:
      return undefined;
  }
}

function regex(state: State, [mode, pattern = "", ...rest]: readonly string[]): void {
  const [replacement = "", output, ...inputs] = mode === "REPLACE" ? rest : ["", ...rest];
  const text = inputs.join("");
  let last: readonly string[] | undefined;
  state.compute(output, [pattern, replacement, text], () => {
    if (mode === "MATCH") {
      const match = regexFor(pattern, text)?.exec(text);
      last = match === null ? [] : match;
      return last && (last[0] ?? "");
    }
    const found = allMatches(state, pattern, text);
    last = found && (found.at(-1) ?? []);
    if (found === undefined) return undefined;
    return mode === "REPLACE" ? replaceMatches(state, found, text, replacement) : found.map(([it]) => it).join(";");
  });
  setMatches(state, last ?? state.unknown(text));
}

function configure(state: State, text: string, isAtOnly: boolean): string {
  return text.replace(isAtOnly ? /@([\w./+-]+)@/g : /@([\w./+-]+)@|\$\{([\w./+-]+)\}/g, (all) => {
    const value = state.get(all.slice(all.startsWith("@") ? 1 : 2, -1)) ?? "";
    state.context.budget.handle(value.length);
    return value;
  });
}

export function string(state: State, [verb = "", ...args]: readonly string[]): void {
  const [a = "", b = "", c = "", d = ""] = args;
  const from = (index: number, glue = ""): string => args.slice(index).join(glue);
  switch (verb) {
    case "APPEND":
      return args.length > 1 ? state.set(a, (state.stored(a) ?? "") + from(1)) : undefined;
    case "PREPEND":
      return args.length > 1 ? state.set(a, from(1) + (state.stored(a) ?? "")) : undefined;
    case "CONCAT":
      return state.set(a, from(1));
    case "JOIN":
      state.context.budget.handle(a.length * args.length);
      return state.set(b, from(2, a));
    case "REGEX":
      return regex(state, args);
    case "REPLACE":
      return state.compute(c, args, () => {
        const parts = a === "" ? [from(3)] : from(3).split(a);
        state.context.budget.handle(parts.length * b.length);
        return parts.join(b);
      });
    case "FIND":
      return state.compute(c, args, () => (isAscii(a) ? a[d === "REVERSE" ? "lastIndexOf" : "indexOf"](b) : undefined));
    case "SUBSTRING":
      return state.compute(d, args, () => {
        const [start = -1, length = -2] = [integerOf(b), integerOf(c)];
        if (!isAscii(a) || start < 0 || start > a.length || length < -1) return undefined;
        return a.slice(start, length < 0 ? undefined : start + length);
      });
    case "REPEAT":
      return state.compute(c, args, () => {
        const count = integerOf(b) ?? -1;
        state.context.budget.handle(a.length * Math.max(0, count));
        return count < 0 ? undefined : a.repeat(count);
      });
    case "COMPARE": {
      const truth = compare(state, `STR${a.replace("NOT", "")}`, b, c);
      const { span } = state;
      const open = typeof truth === "string" && state.unknowns.add({ span, guard: truth, arms: ["0", "1"] });
      return state.set(d, open || String(Number(truth !== (a === "NOTEQUAL"))));
    }
    case "CONFIGURE": {
      const isPlain = isKnown(a) && !a.includes("#cmakedefine") && !args.includes("ESCAPE_QUOTES");
      return state.set(b, isPlain ? configure(state, a, args.includes("@ONLY")) : state.unknown(a));
    }
    default: {
      // In another letter case, "any other text" is still one.
      if (/^(?:TO|STRIP)/.test(verb) && state.unknowns.whole(a)?.isOther === true) return state.set(b, a);
      const isFirst = /^(?:MD5|SHA.*|TIMESTAMP|UUID|JSON)$/.test(verb);
      return state.compute(isFirst ? a : args.at(-1), args, () => transformed(state, verb, a, []));
    }
  }
}
