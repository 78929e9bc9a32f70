import { isAmong, type Truth, truthOf } from "./comparisons.js";
import { cmakeLimits } from "./limits.js";
import { propertyKey, type State } from "./state.js";
import { isKnown } from "./unknowns.js";
import { splitList } from "./values.js";

/** Replaces each `$<...>` of a text, from the inside out, by what it comes to at the end of a pass. */
export function evaluateExpressions(state: State, text: string, work = { done: 0 }): string {
  if (!text.includes("$<")) return text;
  const open: { before: string; parts: string[] }[] = [];
  let done = "";
  for (const piece of text.split(/(\$<|[>:,])/)) {
    const inner = open.at(-1);
    if (piece === "$<") {
      open.push({ before: done, parts: [] });
      done = "";
    } else if (inner !== undefined && piece === ">") {
      open.pop();
      if (++work.done > cmakeLimits.expressions || done.length + inner.before.length > cmakeLimits.valueSize)
        return state.unknown();
      done =
        inner.before + (evaluate(state, [...inner.parts, done], work) ?? state.unknown(inner.parts.join("") + done));
    } else if (inner !== undefined && piece === (inner.parts.length === 0 ? ":" : ",")) {
      inner.parts.push(done);
      done = "";
    } else {
      done += piece;
    }
  }
  return open.length === 0 ? done : state.unknown();
}

const constants = new Map(
  Object.entries({ "ANGLE-R": ">", COMMA: ",", SEMICOLON: ";", "0": "", INSTALL_INTERFACE: "" }),
);

function evaluate(state: State, [name = "", ...args]: readonly string[], work: { done: number }): string | undefined {
  const [a = "", b = "", c = ""] = args;
  const all = args.join(",");
  const choose = (truth: Truth, yes = "1", no = "0"): string | undefined =>
    typeof truth === "string" ? state.unknowns.merge([yes, no], truth, state.span) : truth ? yes : no;
  const bit = (text: string): Truth => (isKnown(text) ? text === "1" : text);
  const known = (text: string): string | undefined => (isKnown(all) ? text : undefined);
  if (!isKnown(name)) return choose(name, all, "");
  switch (name) {
    case "1":
    case "BUILD_INTERFACE":
      return all;
    case "BOOL":
      return choose(truthOf(state, a));
    case "NOT":
      return choose(bit(a), "0", "1");
    case "IF":
      return choose(bit(a), b, c);
    case "AND":
      return args.includes("0") ? "0" : choose(isKnown(all) || all);
    case "OR":
      return args.includes("1") ? "1" : choose(!isKnown(all) && all);
    case "STREQUAL":
    case "EQUAL":
      return choose(isAmong(state, a, [b]));
    case "IN_LIST":
      return choose(isAmong(state, a, splitList(b)));
    case "CONFIG":
      return args.length === 0
        ? state.get("CMAKE_BUILD_TYPE")
        : choose(isAmong(state, state.get("CMAKE_BUILD_TYPE") ?? "", args));
    case "LOWER_CASE":
      return known(all.toLowerCase());
    case "UPPER_CASE":
      return known(all.toUpperCase());
    case "JOIN":
      return known(splitList(a).join(args.slice(1).join(",")));
    case "GENEX_EVAL":
      return evaluateExpressions(state, all, work);
    case "TARGET_FILE_NAME":
    case "TARGET_FILE_BASE_NAME":
      if (state.findings.targets.get(a)?.isExecutable !== true) return undefined;
      return state.properties.get(propertyKey(a, "OUTPUT_NAME")) ?? a;
    case "TARGET_PROPERTY": {
      // Where another choice of options makes the target, its property is as good as unset.
      const isOurs = args.length === 2 && isKnown(all) && (state.findings.targets.has(a) || b.startsWith("EXTRA_"));
      return state.properties.get(propertyKey(a, b)) ?? (isOurs && !a.includes("::") ? "" : undefined);
    }
    default:
      return constants.get(name);
  }
}
