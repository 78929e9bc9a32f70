import type { Part, Unit } from "./c-sources.js";

/** A stretch of one file. */
export interface Place {
  readonly part: Part;
  readonly start: number;
  readonly end: number;
}

interface Definition {
  readonly part: Part;
  readonly at: number;
  /** Undefined for a parameter, a variable that may change, and all else that is not a constant. */
  readonly value: Place | undefined;
  readonly isMacro: boolean;
}

/** Names that may be looked up for one argument. */
const maxLookups = 64;
const term = /\s+|\\\n|[()]|"[^"]*"|((?:::)?[A-Za-z_]\w*(?:::[A-Za-z_]\w*)*)(?:\.(?:c_str|data)\(\))?/y;
const notAType = /\b(?:return|case|else|do|goto|sizeof|throw|new|delete|namespace|class|struct|enum)\s*$/;

/** The text of an expression that joins literals and constants. Undefined wherever there is room for doubt. */
export function textAt(unit: Unit, place: Place, budget = { lookups: maxLookups }): string | undefined {
  const { code, text } = place.part.scanned;
  const expression = code.slice(place.start, place.end);
  let result: string | undefined;
  for (let at = 0; at < expression.length;) {
    term.lastIndex = at;
    const [piece, name] = term.exec(expression) ?? [];
    if (piece === undefined) return undefined;
    const start = place.start + at;
    at += piece.length;
    if (name === undefined && !piece.startsWith('"')) continue;
    const value =
      name === undefined
        ? /^"([ !#-[\]-~]*)"$/.exec(text.slice(start, start + piece.length))?.[1]
        : valueOf(unit, name, { ...place, start }, budget);
    if (value === undefined) return undefined;
    result = (result ?? "") + value;
  }
  return result;
}

function valueOf(unit: Unit, qualified: string, use: Place, budget: { lookups: number }): string | undefined {
  if (--budget.lookups < 0) return undefined;
  const path = qualified.split("::").filter(Boolean);
  const name = path.pop() ?? "";
  const all = [...unit.parts].flatMap((part) => (part.file.text.includes(name) ? definitionsIn(part, name) : []));
  const values = visible(all, path.join("::"), use).map(({ part, at, value }) =>
    value !== undefined && !part.scanned.isConditional(at) && unit.surelyHas(part)
      ? textAt(unit, value, budget)
      : undefined,
  );
  return values.every((it) => it === values[0]) ? values[0] : undefined;
}

/** The definitions that a use may mean. Which namespaces are in use is not followed, so they must agree. */
function visible(all: readonly Definition[], qualifier: string, use: Place): readonly Definition[] {
  if (all.some(({ isMacro }) => isMacro)) return all;
  const scoped = all.map((definition) => ({ ...definition, blocks: definition.part.scanned.blocksAt(definition.at) }));
  const isLocal = ({ blocks }: (typeof scoped)[number]): boolean => blocks.some(({ kind }) => kind === "code");
  if (qualifier !== "") {
    const scopeOf = ({ blocks }: (typeof scoped)[number]): string => blocks.map(({ name }) => `::${name}`).join("");
    return scoped.filter((it) => !isLocal(it) && scopeOf(it).endsWith(`::${qualifier}`));
  }
  const open = use.part.scanned.blocksAt(use.start).map(({ start }) => start);
  const locals = scoped.filter(
    (it) => isLocal(it) && it.part === use.part && it.at < use.start && open.includes(it.blocks.at(-1)?.start ?? -1),
  );
  return locals.length > 0 ? locals.slice(-1) : scoped.filter((it) => !isLocal(it));
}

const known = new WeakMap<Part, Map<string, readonly Definition[]>>();

function definitionsIn(part: Part, name: string): readonly Definition[] {
  const byName = known.get(part) ?? new Map<string, readonly Definition[]>();
  known.set(part, byName);
  const definitions = byName.get(name) ?? findDefinitions(part, name);
  byName.set(name, definitions);
  return definitions;
}

function findDefinitions(part: Part, name: string): Definition[] {
  const { scanned } = part;
  const { code } = scanned;
  const found: Definition[] = [];
  let changes = false;
  for (const { index: at } of code.matchAll(new RegExp(`\\b${name}\\b`, "g"))) {
    const end = at + name.length;
    const directive = scanned.directiveAt(at);
    if (directive !== undefined) {
      if (directive.start !== at || (directive.name !== "define" && directive.name !== "undef")) continue;
      const isPlain = directive.name === "define" && code[end] !== "(";
      found.push({ part, at, isMacro: true, value: isPlain ? { part, start: end, end: directive.end } : undefined });
      continue;
    }
    const window = code.slice(Math.max(0, at - 120), at);
    const before = window.slice(Math.max(...[";", "{", "}", "(", ","].map((it) => window.lastIndexOf(it))) + 1);
    const rest = code.slice(end, end + 1000);
    if (!/[\w>][\s*&]+$/.test(before) || /(?:->|>>)\s*$/.test(before) || notAType.test(before)) {
      changes ||= /^\s*(?:\[[^\]]*\]\s*)?(?:\+?=(?!=)|\+\+)/.test(rest) || /(?:&|\+\+)\s*$/.test(before);
      continue;
    }
    if (/\bextern\b/.test(before) && /^[\s[\]]*;/.test(rest)) continue;
    const [, head, value = ""] = /^(\s*(?:\[\w*\]\s*)?(?:=\s*\{?|[{(]))([^;{},]*)\}?\s*;/.exec(rest) ?? [];
    // A parameter may have a default, and a constructor may give a member another value.
    const isFixed = (): boolean =>
      !/[(,]$/.test(window.slice(0, window.length - before.length)) &&
      (/\b(?:static|constexpr)\b/.test(before) || scanned.blocksAt(at).at(-1)?.kind !== "class");
    const isConstant = head !== undefined && /\bconst(?:expr)?\b/.test(before) && isFixed();
    const start = end + (head?.length ?? 0);
    found.push({
      part,
      at,
      isMacro: false,
      value: isConstant ? { part, start, end: start + value.length } : undefined,
    });
  }
  return changes ? [...found, { part, at: 0, isMacro: true, value: undefined }] : found;
}
