import { pathSpan, type Span } from "../../diagnostics/span.js";
import type { ProjectFiles } from "./files.js";
import { Findings, type Moment } from "./findings.js";
import type { Budget } from "./limits.js";
import type { Choice, Options } from "./options.js";
import { type Changes, Journal, Scope, type Table } from "./store.js";
import { isKnown, piecesOf, Unknowns } from "./unknowns.js";

/** What all passes over one project share. */
export interface Context {
  readonly files: ProjectFiles;
  readonly options: Options;
  readonly budget: Budget;
  /** From `-D`. */
  readonly defines: ReadonlyMap<string, string>;
}

/** Unset in every build for KasperskyOS, or set by commands alone. */
const neverGiven = /^(?:|WIN32|MSVC|APPLE|ANDROID|MINGW|CYGWIN|IOS|ARG[CNV]\d*|CMAKE_MATCH_\w+|CMAKE_MODULE_PATH)$/;

/** The variables and properties of one pass, in which some options are chosen and the others are unknown. */
export class State {
  readonly context: Context;
  readonly choices: ReadonlyMap<string, Choice>;
  readonly unknowns = new Unknowns();
  readonly journal = new Journal();
  readonly findings = new Findings();
  readonly cache: Table = new Map();
  /** Of targets and all else, by `propertyKey`. */
  readonly properties: Table = new Map();
  /** The packages that were looked for, in lower case. Each may have set any variable that starts with its name. */
  readonly packages = new Map<string, Span>();
  scope = new Scope();
  /** The command that is running. */
  span = pathSpan("");
  folder = "";
  buildFolder = "";
  readonly openFolders: string[] = [];
  /** Counts the known values that have become unknown, so that a loop can tell when it has done its worst. */
  losses = 0;
  readonly #outside = new Map<string, string>();

  constructor(context: Context, choices: ReadonlyMap<string, Choice>) {
    this.context = context;
    this.choices = choices;
  }

  /** The value that the files or `-D` have given. */
  stored(name: string): string | undefined {
    return this.scope.get(name) ?? this.cache.get(name) ?? this.context.defines.get(name);
  }

  get(name: string): string | undefined {
    if (isKnown(name)) return this.stored(name) ?? this.fromOutside(name);
    const arms = this.unknowns.possibleItems(name).map((it) => (isKnown(it) ? this.get(it) : this.unknown(it)));
    this.#noteNames(name);
    return this.unknowns.add({ span: this.span, guard: name, arms });
  }

  /** The value of a variable that nothing in sight has set. */
  fromOutside(name: string): string | undefined {
    const choice = this.choices.get(name);
    if (choice !== undefined && choice.kind !== "other") return choice.kind === "text" ? choice.value : undefined;
    if (!this.context.options.mayBeGiven(name) || neverGiven.test(name)) return undefined;
    let mark = this.#outside.get(name);
    if (mark === undefined) {
      const span = this.packages.get(name.slice(0, name.lastIndexOf("_")).toLowerCase());
      const isFound = span !== undefined && /_(?:FOUND|VERSION)$/.test(name);
      mark = this.unknowns.add(isFound ? { span } : { span: this.span, option: name, isOther: choice !== undefined });
      this.#outside.set(name, mark);
    }
    return mark;
  }

  set(name: string, value: string | undefined, scope = this.scope): void {
    this.context.budget.handle(value?.length ?? 0);
    if (isKnown(name)) {
      this.context.options.noteAssigned(name, value);
      return this.journal.write(scope.table, name, value);
    }
    for (const it of this.unknowns.possibleItems(name).filter(isKnown)) {
      this.set(it, this.unknowns.merge([value, scope.get(it)], name, this.span), scope);
    }
  }

  /** The current scope goes on seeing what it saw. */
  setInParent(name: string, value: string | undefined): void {
    const { parent, table } = this.scope;
    if (parent === undefined) return;
    if (!table.has(name)) this.journal.write(table, name, parent.get(name));
    this.set(name, value, parent);
  }

  /** A new unknown, which depends on those in the inputs. */
  unknown(inputs = ""): string {
    return this.unknowns.add({ span: this.span, inputs });
  }

  /** Sets a variable to a function of some texts; to an unknown if one of them is, or if the function has no result. */
  compute(name: string | undefined, inputs: readonly string[], result: () => string | number | undefined): void {
    const all = inputs.join("");
    if (name !== undefined) this.set(name, String((isKnown(all) ? result() : undefined) ?? this.unknown(all)));
  }

  /** Writes what several ways through the commands have in common, and unknowns for the rest. */
  join(ways: readonly Changes[], guard: string, span: Span): void {
    const scopes = new Map<Table, Scope>();
    for (let it: Scope | undefined = this.scope; it !== undefined; it = it.parent) scopes.set(it.table, it);
    for (const table of new Set(ways.flatMap((way) => [...way.keys()]))) {
      const scope = scopes.get(table);
      if (scope === undefined && ended.has(table)) continue;
      for (const name of new Set(ways.flatMap((way) => [...(way.get(table)?.keys() ?? [])]))) {
        this.context.budget.step();
        const old = (scope ?? table).get(name);
        const arms = ways.map((way) => (way.get(table)?.has(name) === true ? way.get(table)?.get(name) : old));
        const isVariable = scope !== undefined && arms.some((arm) => arm !== undefined);
        const shown = isVariable ? arms.map((arm) => arm ?? this.#beneath(name)) : arms;
        const value = this.unknowns.merge(shown, guard, span);
        if (isKnown(old ?? "") && !isKnown(value ?? "")) this.losses++;
        this.journal.write(table, name, value);
      }
    }
  }

  /** Runs something in a scope of its own. */
  nested<T>(run: () => T): T {
    const outer = this.scope;
    const { table } = (this.scope = new Scope(outer));
    const result = run();
    ended.add(table);
    this.scope = outer;
    return result;
  }

  moment(): Moment {
    const variables: Table = new Map(this.context.defines);
    for (const table of [this.cache, this.scope.flatten()]) {
      for (const [name, value] of table) if (value !== undefined) variables.set(name, value);
    }
    return { variables, properties: new Map(this.properties) };
  }

  /** In `${PORT_${BOARD}}`, each variable that fits gives the option a value. */
  #noteNames(name: string): void {
    const [before = "", mark = "", after = "", ...more] = piecesOf(name);
    const option = this.unknowns.whole(mark)?.option;
    if (option === undefined || more.length > 0 || before + after === "") return;
    for (const it of this.scope.flatten().keys()) {
      const value = it.slice(before.length, it.length - after.length);
      if (before + value + after === it) this.context.options.usesOf(option).paths.set(value, it);
    }
  }

  #beneath(name: string): string | undefined {
    return this.cache.get(name) ?? this.context.defines.get(name) ?? this.fromOutside(name);
  }
}

/** The tables of scopes that have been left, whose values no longer matter. */
const ended = new WeakSet<Table>();

export function propertyKey(owner: string, property: string): string {
  return `${owner}\n${property}`;
}
