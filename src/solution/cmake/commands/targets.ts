import { noteTexts } from "../comparisons.js";
import { propertyKey, type State } from "../state.js";
import { isKnown } from "../unknowns.js";
import { splitList } from "../values.js";
import type { Handler, Handlers } from "./handler.js";

/** A target that the SDK names in a variable is kept under that variable's unknown. */
function setProperty(state: State, owner: string, property: string, update: (old: string | undefined) => string): void {
  const owners = state.unknowns.possibleItems(owner);
  for (const it of owners) {
    const key = propertyKey(it, property);
    const old = state.properties.get(key);
    const value = it === owner ? update(old) : state.unknowns.merge([update(old), old], owner, state.span);
    state.context.budget.handle(value?.length ?? 0);
    state.journal.write(state.properties, key, value);
  }
}

function getProperty(state: State, owner: string, property: string): string | undefined {
  const value = state.properties.get(propertyKey(owner, property));
  // CMake and the SDK give values of their own to other targets, and to other properties.
  const isOurs = owner === "(GLOBAL)" || (state.findings.targets.has(owner) && property.startsWith("EXTRA_"));
  return value ?? (isOurs ? undefined : state.unknown(owner));
}

function ownersOf(state: State, [kind = "", ...names]: readonly string[]): string[] {
  if (kind === "TARGET") return names;
  return kind === "GLOBAL"
    ? ["(GLOBAL)"]
    : (names.length > 0 ? names : [""]).map((it) => `(${kind} ${state.folder} ${it})`);
}

function add(kind: "executable" | "other"): Handler {
  return (state, args) => {
    const name = args[0] ?? "";
    const paths = args.slice(1);
    setProperty(state, name, "NAME", () => name);
    const target = state.findings.target(name);
    if (paths[0] === "ALIAS") target.needs.push(...paths.slice(1));
    else if (!paths.includes("IMPORTED")) target.isExecutable = kind === "executable";
    target.sources.push({ folder: state.folder, paths });
  };
}

function extend(key: "sources" | "includeFolders"): Handler {
  return (state, [name = "", ...paths]) => void state.findings.target(name)[key].push({ folder: state.folder, paths });
}

const need: Handler = (state, args) => {
  const target = state.findings.target(args[0] ?? "");
  target.needs = target.needs.concat(args.slice(1));
};

export const targetCommands: Handlers = {
  add_executable: add("executable"),
  add_library: add("other"),
  add_custom_target: (state, [name = ""]) => setProperty(state, name, "NAME", () => name),
  target_sources: extend("sources"),
  target_include_directories: extend("includeFolders"),
  include_directories: (state, paths) => void state.findings.includeFolders.push({ folder: state.folder, paths }),
  add_dependencies: need,
  target_link_libraries: need,
  bind_nk_targets: need,
  set_target_properties(state, args) {
    const start = args.indexOf("PROPERTIES");
    for (const owner of args.slice(0, Math.max(0, start))) {
      for (let i = start + 1; i + 1 < args.length; i += 2)
        setProperty(state, owner, args[i] ?? "", () => args[i + 1] ?? "");
    }
  },
  get_target_property(state, [name = "", owner = "", property = ""]) {
    state.set(name, getProperty(state, owner, property) ?? `${name}-NOTFOUND`);
  },
  set_property(state, args) {
    const start = args.indexOf("PROPERTY");
    const [property = "", ...values] = args.slice(start + 1);
    const head = args.slice(0, Math.max(0, start));
    const value = values.join(";");
    const names = head.filter((it) => it !== "APPEND" && it !== "APPEND_STRING");
    if (head[0] === "CACHE") {
      for (const name of names.slice(1)) {
        if (property === "STRINGS") noteTexts(state, state.get(name) ?? "", splitList(value));
        if (property === "VALUE" && isKnown(name)) state.journal.write(state.cache, name, value);
      }
      return;
    }
    const update = (old = ""): string =>
      head.includes("APPEND_STRING")
        ? old + value
        : head.includes("APPEND")
          ? [old, value].filter(Boolean).join(";")
          : value;
    for (const owner of ownersOf(state, names)) setProperty(state, owner, property, update);
  },
  get_property(state, [name = "", ...args]) {
    const start = args.indexOf("PROPERTY");
    const [property = "", query] = args.slice(start + 1);
    const value = getProperty(state, ownersOf(state, args.slice(0, start))[0] ?? "", property);
    if (query === undefined) state.set(name, value);
    else state.compute(name, [value ?? ""], () => (query === "SET" ? Number(value !== undefined) : undefined));
  },
};
