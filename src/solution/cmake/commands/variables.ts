import { evaluateCondition } from "../conditions.js";
import type { State } from "../state.js";
import { isKnown } from "../unknowns.js";
import { integerOf, splitList } from "../values.js";
import { after, type Handlers } from "./handler.js";

/** Makes a cache entry, which `-D` may have given another value. */
function declare(state: State, name: string, value: string, isSwitch: boolean): void {
  const { options, defines } = state.context;
  if (state.cache.get(name) !== undefined || defines.has(name)) return;
  const uses = options.usesOf(name);
  if (isKnown(value)) uses.declared ??= { value, isSwitch };
  const choice = state.choices.get(name);
  // A default that differs from pass to pass follows other options, and is not one itself.
  const isOption = uses.declared?.value === value || (isSwitch && uses.declared !== undefined && isKnown(value));
  const open = (): string => state.unknowns.add({ span: state.span, option: name, arms: [value] });
  const chosen = choice?.kind === "text" && (isSwitch || choice.value !== uses.declared?.value) ? choice.value : value;
  state.journal.write(state.cache, name, isOption && choice === undefined ? open() : chosen);
}

function set(state: State, [name, ...values]: readonly string[]): void {
  if (name === undefined) return;
  const joined = (end?: number): string | undefined => (end === 0 ? undefined : values.slice(0, end).join(";"));
  if (values.at(-1) === "PARENT_SCOPE") return state.setInParent(name, joined(values.length - 1));
  const isForced = values.at(-1) === "FORCE";
  const cache = values.length - (isForced ? 4 : 3);
  if (values[cache] !== "CACHE") return state.set(name, joined(values.length));
  const [value = "", type] = [joined(cache), values[cache + 1]];
  if (!isForced && type !== "INTERNAL") return declare(state, name, value, type === "BOOL");
  state.context.options.noteAssigned(name, value);
  state.journal.write(state.cache, name, value);
}

function project(state: State, args: readonly string[]): void {
  const [name = ""] = args;
  const isTop = state.openFolders.length === 1;
  const put = (key: string, value: string): void => {
    state.set(`PROJECT_${key}`, value);
    if (isTop) state.set(`CMAKE_PROJECT_${key}`, value);
    if (key !== "NAME") state.journal.write(state.cache, `${name}_${key}`, value);
  };
  put("NAME", name);
  put("SOURCE_DIR", state.folder);
  put("BINARY_DIR", state.buildFolder);
  put("IS_TOP_LEVEL", isTop ? "ON" : "OFF");
  const [version, description] = [after(args, "VERSION"), after(args, "DESCRIPTION")];
  if (description !== undefined) put("DESCRIPTION", description);
  if (version === undefined && state.scope.get("PROJECT_VERSION") === undefined) return;
  put("VERSION", version ?? "");
  for (const [index, part] of ["MAJOR", "MINOR", "PATCH", "TWEAK"].entries()) {
    put(`VERSION_${part}`, isKnown(version ?? "") ? (version?.split(".")[index] ?? "") : state.unknown(version));
  }
}

function parseArguments(state: State, args: readonly string[]): void {
  const isArgv = args[0] === "PARSE_ARGV";
  const [prefix = "", ...rest] = args.slice(isArgv ? 2 : 0);
  const [flags = [], singles = [], multiples = []] = rest.slice(0, 3).map((it) => splitList(it));
  const count = integerOf(state.stored("(arguments)")) ?? 0;
  const given = isArgv
    ? Array.from({ length: count }, (_, i) => state.stored(`ARGV${i}`) ?? "").slice(integerOf(args[1]))
    : rest.slice(3).flatMap((it) => splitList(it));
  const keywords = new Set([...flags, ...singles, ...multiples]);
  const values = new Map<string, string[]>();
  const unparsed: string[] = [];
  let keyword: string | undefined;
  for (const text of given) {
    if (keywords.has(text)) {
      keyword = flags.includes(text) ? undefined : text;
      values.set(text, values.get(text) ?? []);
    } else if (keyword !== undefined && singles.includes(keyword)) {
      values.set(keyword, [text]);
      keyword = undefined;
    } else {
      (values.get(keyword ?? "") ?? unparsed).push(isArgv ? text.replaceAll(";", "\\;") : text);
    }
  }
  // An argument that depends on a branch may hold keywords, and so change any result.
  const open = given.filter(
    (it) => !isKnown(it) && state.unknowns.possibleItems(it).some((item) => keywords.has(item)),
  );
  const put = (key: string, items: readonly string[] = []): void =>
    state.set(`${prefix}_${key}`, open.length > 0 ? state.unknown(open.join("")) : items.join(";") || undefined);
  for (const key of flags) put(key, [values.has(key) ? "TRUE" : "FALSE"]);
  for (const key of [...singles, ...multiples]) put(key, values.get(key));
  put("UNPARSED_ARGUMENTS", unparsed);
  put(
    "KEYWORDS_MISSING_VALUES",
    [...values].flatMap(([key, it]) => (it.length > 0 || flags.includes(key) ? [] : key)).sort(),
  );
}

export const variableCommands: Handlers = {
  set,
  project,
  cmake_parse_arguments: parseArguments,
  unset(state, [name = "", where]) {
    if (where === "CACHE") state.journal.write(state.cache, name, undefined);
    else set(state, where === undefined ? [name] : [name, where]);
  },
  option(state, [name = "", , value = "OFF"]) {
    if (state.scope.get(name) === undefined) declare(state, name, value, true);
  },
  cmake_dependent_option(state, [name = "", , value = "", conditions = "", forced = ""]) {
    const truths = splitList(conditions).map((it) =>
      evaluateCondition(
        state,
        it
          .split(/\s+|([()])/)
          .filter(Boolean)
          .map((text) => ({ kind: "unquoted", text })),
      ),
    );
    if (truths.includes(false)) {
      state.set(name, forced);
      return;
    }
    declare(state, name, value, true);
    const guard = truths.filter((it) => it !== true).join("");
    if (guard !== "") state.set(name, state.unknowns.merge([state.get(name), forced], guard, state.span));
  },
  cmake_policy(state, [verb, , name]) {
    if (verb === "GET") state.compute(name, [], () => undefined);
  },
  find_package(state, [name = "", ...rest]) {
    state.packages.set(name.toLowerCase(), state.span);
    state.set(`${name}_FOUND`, rest.includes("REQUIRED") ? "TRUE" : state.unknown());
  },
  separate_arguments(state, [name = "", mode, ...rest]) {
    const text = mode === undefined ? (state.get(name) ?? "") : rest.join(" ");
    state.compute(name, [text], () => {
      if (mode === undefined) return text.replaceAll(" ", ";");
      return /["'\\;]/.test(text) || rest.length > 1 ? undefined : text.trim().split(/\s+/).join(";");
    });
  },
};
