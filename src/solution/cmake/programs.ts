import { declaredName, kindOf, stemOf } from "../../source/file-kind.js";
import { groupBy } from "../../source/group-by.js";
import { references, resolve } from "../../source/references.js";
import type { GeneratedClass, Program } from "./facts.js";
import { absolute } from "./files.js";
import type { ClassCall, DescriptionCall, Target } from "./findings.js";
import { evaluateExpressions } from "./generator-expressions.js";
import type { State } from "./state.js";
import { isKnown } from "./unknowns.js";

function qualified(prefix: string | undefined, name: string): string {
  return prefix === undefined || prefix === "" ? name : `${prefix.replaceAll("/", ".")}.${name}`;
}

export function classNameOf({ prefix, name }: ClassCall): string {
  return qualified(prefix, name);
}

export function generatedClasses(state: State): GeneratedClass[] {
  const calls = new Map(state.findings.classes.map((call) => [classNameOf(call), call]));
  const made = [...calls].map(([name, { kind, hasPolicy, span }]) => ({
    name,
    kind,
    policies: hasPolicy ? [name] : [],
    span,
  }));
  return [...made, ...classesOfTemplates(state)].filter(({ name }) => name !== "" && isKnown(name));
}

/** A template is read with one set of values. Where CMake makes several classes of it, the others are opaque. */
function classesOfTemplates({ findings, context }: State): GeneratedClass[] {
  const copies = findings.copies.filter(({ from, moment }) => kindOf(from) === "edl" && moment !== undefined);
  return [...groupBy(copies, ({ from }) => from).values()].flatMap((same) =>
    (same.length > 1 ? same : []).map(({ from, moment, span }) => {
      const name = (declaredName(context.files.text(from) ?? "", "edl") ?? "").replace(references, (reference) => {
        const resolved = resolve(reference, (key) => moment?.variables.get(key));
        return "value" in resolved ? resolved.value : "\0";
      });
      return { name, kind: "opaque" as const, policies: [], span };
    }),
  );
}

/** The paths in the project that some arguments may name. */
function pathsOf(state: State, groups: Target["sources"]): string[] {
  const found = new Set<string>();
  for (const { folder, paths } of groups) {
    for (const text of paths) {
      for (const it of state.unknowns.possibleItems(evaluateExpressions(state, text))) {
        if (isKnown(it) && !/^[A-Z_]+$/.test(it)) found.add(absolute(folder, it));
      }
    }
  }
  return [...found];
}

/** The files that a command's path may be, a template for what is made from it. */
function filesOf(state: State, { folder, path }: DescriptionCall): string[] {
  return pathsOf(state, [{ folder, paths: [path] }])
    .map((it) => state.findings.copies.findLast(({ to }) => to === it)?.from ?? it)
    .filter((it) => state.context.files.kindOf(it) === "file");
}

export function describedFiles(state: State): string[] {
  const paths = state.findings.descriptions.flatMap((call) => filesOf(state, call));
  return [...new Set(paths)].map((it) => state.context.files.shown(it));
}

/** The unknowns that decide which classes there are by name, and which of several files with one name is meant. */
export function descriptionDoubts({ findings, unknowns }: State): string {
  const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
  const firsts = new Map<string, DescriptionCall>();
  const rivals = new Set<string>();
  for (const call of findings.descriptions) {
    const name = nameOf(call.path);
    const first = firsts.get(name);
    if (first === undefined) firsts.set(name, call);
    else if (absolute(first.folder, first.path) !== absolute(call.folder, call.path)) rivals.add(name);
  }
  const open = findings.descriptions.map(({ path, guard }) =>
    rivals.has(nameOf(path)) ? guard : unknowns.whole(path)?.option === undefined ? path : "",
  );
  return open.join("") + findings.classes.map(classNameOf).join("");
}

function classesOf(state: State, call: DescriptionCall): string[] {
  const generated = state.findings.classes.findLast(({ path }) => path === call.path);
  if (generated !== undefined) return [classNameOf(generated)];
  return filesOf(state, call)
    .filter((path) => kindOf(path) === "edl")
    .map((path) => declaredName(state.context.files.text(path) ?? "", "edl") ?? qualified(call.module, stemOf(path)));
}

/** The class whose EDL file a target depends on. A client that also depends on its server's is told by its name. */
export function classOfTarget(state: State, name: string): string | undefined {
  const { findings, unknowns } = state;
  const needs = findings.targets.get(name)?.needs.flatMap((it) => unknowns.possibleItems(it)) ?? [];
  const calls = findings.descriptions.filter(({ target }) => needs.includes(target));
  const classes = [...new Set(calls.flatMap((call) => classesOf(state, call)))].filter(isKnown);
  return classes.length === 1 ? classes[0] : classes.find((it) => it.split(".").at(-1) === name);
}

/** Each part is worked out when it is first asked for. */
export function programsOf(state: State): Program[] {
  const { findings, context } = state;
  return [...findings.targets].flatMap(([name, target]): Program[] => {
    if (!target.isExecutable || !isKnown(name)) return [];
    const shown = (groups: Target["sources"]): string[] =>
      pathsOf(state, groups).flatMap((it) => (context.files.contains(it) ? context.files.shown(it) : []));
    let className: { readonly value: string | undefined } | undefined;
    return [
      {
        target: name,
        get className() {
          return (className ??= { value: classOfTarget(state, name) }).value;
        },
        get sources() {
          return shown(target.sources);
        },
        get includeFolders() {
          const linked = target.needs.flatMap((it) => findings.targets.get(it)?.includeFolders ?? []);
          return shown([...target.includeFolders, ...findings.includeFolders, ...linked]);
        },
      },
    ];
  });
}
