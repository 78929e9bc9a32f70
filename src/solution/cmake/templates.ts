import { posix } from "node:path";
import { isTemplate } from "../../source/file-kind.js";
import { references, resolve } from "../../source/references.js";
import { noteTexts } from "./comparisons.js";
import { absolute, buildFolder } from "./files.js";
import type { Copy, ImageCall, Moment } from "./findings.js";
import { evaluateExpressions } from "./generator-expressions.js";
import { pathDoubts } from "./globs.js";
import { standingCopies } from "./made-policies.js";
import { classOfTarget } from "./programs.js";
import { propertyKey, type State } from "./state.js";
import { isKnown } from "./unknowns.js";

/** As Ginger would compare a value that CMake has put in. */
const comparison = /"@(\w+)@"\s*[=!]=\s*"([^"\n]*)"/g;
const entityMacro = /^INIT_(.+)_ENTITY_(CONNECTIONS|ARGS|ENV)(\+?)$/;

/** The files of one image, and the values that they are filled with. */
export class Templates {
  readonly init: string | undefined;
  readonly policies: readonly (string | undefined)[];
  readonly #state: State;
  readonly #call: ImageCall;
  /** For each name that a template uses, when it is filled in. */
  readonly #moments = new Map<string, Moment>();
  /** The names that two of the image's files take with different values. */
  readonly #contested = new Set<string>();
  /** The nearest before the image first. */
  readonly #copies: readonly Copy[];
  readonly #seen = new Set<string>();
  #doubts = "";

  constructor(state: State, call: ImageCall) {
    this.#state = state;
    this.#call = call;
    const { copies } = state.findings;
    this.#copies = [...copies.slice(0, call.copiesBefore).reverse(), ...copies.slice(call.copiesBefore)];
    this.init = call.init === undefined ? undefined : this.#resolve(call.init);
    this.policies = call.policies.map((it) => this.#resolve(it));
    // Any other description that CMake fills in may be included by these.
    for (const { from, moment } of this.#copies) if (!/\.ya?ml/.test(from)) this.#scan(from, moment, false);
  }

  /** Holds the unknowns on which the files, or the values in them, depend. */
  get doubts(): string {
    return this.#doubts;
  }

  /** For a key as `resolve` makes them. */
  valueOf(key: string): string | undefined {
    const value = this.#valueAt(key, this.#moments.get(key) ?? this.#call.moment);
    return this.#contested.has(key) ? this.#state.unknown() : value;
  }

  #valueAt(key: string, moment: Moment): string | undefined {
    const state = this.#state;
    const name = /^CACHE\{(.*)\}$/.exec(key)?.[1] ?? key;
    state.span = this.#call.span;
    if (key.startsWith("$<")) return evaluateExpressions(state, key);
    if (!isKnown(key)) return key;
    const uses = state.context.options.usesOf(name);
    let value = name === key ? moment.variables.get(name) : state.cache.get(name);
    uses.isConditional ||= state.unknowns.whole(value ?? "")?.arms?.includes(undefined) === true;
    value ??= name.startsWith("INIT_") ? this.#macro(name, moment) : state.fromOutside(name);
    if (value?.includes(buildFolder) === true) return state.unknown(value);
    return value === undefined ? (uses.isConditional ? "" : undefined) : evaluateExpressions(state, value);
  }

  /** The project's share of an `@INIT_x_ENTITY_...@` macro. The SDK may add channels to it. */
  #macro(name: string, { properties }: Moment): string | undefined {
    const state = this.#state;
    const [, program, part = "", isAdded] = entityMacro.exec(name) ?? [];
    if (program === undefined) return undefined;
    const valueFor = (target: string): string | undefined =>
      (properties.has(propertyKey(target, "NAME")) ? properties : state.properties).get(
        propertyKey(target, `EXTRA_${part}`),
      );
    const owners = [...state.findings.targets.keys()].filter((it) => valueFor(it) !== undefined);
    const isNamed = (it: string): boolean =>
      classOfTarget(state, it)?.replaceAll(".", "_") === program.replaceAll(".", "_");
    const value = valueFor(program) ?? valueFor(owners.find(isNamed) ?? "");
    if (value === undefined || value.trim() === "") return undefined;
    return isAdded === "+" ? value : `  ${part.toLowerCase()}:\n${value}`;
  }

  /** The project's file behind a path, which may be one that CMake makes. */
  #resolve(text: string): string | undefined {
    const state = this.#state;
    const { folder } = this.#call;
    this.#doubts += pathDoubts(state, folder, text);
    if (!isKnown(text)) return undefined;
    let path = absolute(folder, text);
    let { moment } = this.#call;
    const isMade = ({ to }: Copy): boolean => to === path;
    for (let left = [...state.findings.copies]; left.some(isMade); left = left.filter((it) => it.from !== path)) {
      const copies = left.filter(isMade);
      this.#doubts += copies.map(({ guard, from }) => guard + pathDoubts(state, folder, from)).join("");
      if (standingCopies(copies, this.#call).length > 1) return undefined;
      path = copies.at(-1)?.from ?? "";
      moment = copies.at(-1)?.moment ?? moment;
    }
    if (!state.context.files.contains(path)) return undefined;
    if (state.context.files.kindOf(path) === "absent" && state.context.files.kindOf(`${path}.in`) === "file")
      path += ".in";
    this.#scan(path, moment);
    return state.context.files.kindOf(path) === undefined ? undefined : path;
  }

  #scan(path: string, moment: Moment | undefined, isOwn = true): void {
    if (moment === undefined || this.#seen.size === this.#seen.add(path).size) return;
    const { used, comparisons, included } = usesIn(this.#state, path);
    const lookUp = (key: string): string | undefined => {
      if (!this.#moments.has(key)) this.#moments.set(key, moment);
      const value = this.#valueAt(key, moment);
      const first = this.#moments.get(key) ?? moment;
      if (isOwn && first !== moment && this.#valueAt(key, first) !== value) this.#contested.add(key);
      this.#doubts += value ?? "";
      return value;
    };
    const isFilled = isTemplate(path) || this.#copies.some((it) => it.from === path && it.moment !== undefined);
    for (const reference of isFilled ? used : []) resolve(reference, lookUp);
    for (const [name, text] of comparisons) noteTexts(this.#state, this.valueOf(name) ?? "", [text]);
    for (const it of included) this.#scan(it, this.#copies.find(({ from }) => from === it)?.moment ?? moment, isOwn);
  }
}

interface TemplateUses {
  readonly used: readonly string[];
  readonly comparisons: readonly (readonly [string, string])[];
  readonly included: readonly string[];
}

const scanned = new WeakMap<object, Map<string, TemplateUses>>();

function usesIn({ context: { files } }: State, path: string): TemplateUses {
  const known = scanned.get(files) ?? new Map<string, TemplateUses>();
  scanned.set(files, known);
  let uses = known.get(path);
  if (uses !== undefined) return uses;
  const { names, ...own } = files.gist(path, (text) => {
    const defines = [...text.matchAll(/cmakedefine(?:01)?[ \t]+(\w+)/g)].map(([, name = ""]) => `@${name}@`);
    return {
      used: [...new Set([...(text.match(references) ?? []), ...defines])],
      comparisons: [...text.matchAll(comparison)].map(([, name = "", value = ""]) => [name, value] as const),
      names: [...text.matchAll(/\buse\s+(?!nk\.|kl\.)([\w.]+)\._/g)].map(([, name = ""]) => name.replaceAll(".", "/")),
    };
  });
  const beside = (name: string): string[] =>
    [name, posix.basename(name)].flatMap((it) =>
      [".psl.in", ".psl"].map((end) => `${posix.dirname(path)}/${it}${end}`),
    );
  uses = { ...own, included: names.flatMap((name) => beside(name).find((it) => files.kindOf(it) === "file") ?? []) };
  known.set(path, uses);
  return uses;
}
