import type { ErrorObject, ValidateFunction } from "ajv";
import type { Severity } from "../diagnostics/diagnostic.js";
import { listOf } from "../diagnostics/message.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import { closest } from "../diagnostics/suggest.js";
import { textOf } from "../source/source-file.js";
import { reportForeignName } from "./look-alikes.js";
import type { YamlDocument, YamlValue } from "./yaml.js";

/** Faults that are worded, of each severity. The reporter keeps fewer errors still, and says so. */
export const maxFaults = 2000;
const kindNames: Readonly<Record<string, string>> = { array: "a list", object: "a map", string: "text" };

function pathOf({ instancePath }: ErrorObject): string[] {
  return instancePath
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

function suggestionFor({ keyword, params, parentSchema }: ErrorObject, tolerance?: number): string | undefined {
  if (keyword !== "additionalProperties") return undefined;
  return closest(String(params.additionalProperty), Object.keys((parentSchema?.properties ?? {}) as object), tolerance);
}

/** The faults of list items that a stray dash cut in two, so that each half lacks a key of the other. */
function splitItems(faults: readonly ErrorObject[]): Map<ErrorObject, "first" | "second"> {
  const halves = new Map<ErrorObject, "first" | "second">();
  const supplies = (half: ErrorObject, other: ErrorObject): boolean =>
    half.keyword === "required" && String(other.params.missingProperty) in (half.data as object);
  faults.forEach((second, index) => {
    const first = faults[index - 1];
    const nextItem = first?.instancePath.replace(/\d+$/, (position) => String(Number(position) + 1));
    if (first === undefined || halves.has(first) || nextItem !== second.instancePath) return;
    if (supplies(first, second) && supplies(second, first)) halves.set(first, "first").set(second, "second");
  });
  return halves;
}

/** An unset variable may stand for any value of a key. Where a list or map is wanted, the key is dropped. */
function excuseUnset(fault: ErrorObject, { value }: YamlDocument): boolean {
  if (fault.keyword === "additionalProperties") return hasUnsetVariable(String(fault.params.additionalProperty));
  if (typeof fault.data !== "string" || !hasUnsetVariable(fault.data)) return false;
  if (fault.keyword !== "type") return true;
  const path = pathOf(fault);
  const key = path.pop();
  const parent = path.reduce<unknown>((node, step) => (node as Record<string, unknown>)[step], value);
  return key !== undefined && !Array.isArray(parent) && Reflect.deleteProperty(parent as object, key);
}

/** An unknown key that is no slip for a known one, and does not mix Latin letters with others that look like them. */
function isStrangeKey(fault: ErrorObject): boolean {
  if (fault.keyword !== "additionalProperties" || suggestionFor(fault, 2) !== undefined) return false;
  return /^(?:\p{ASCII}*|[^A-Za-z]*)$/u.test(String(fault.params.additionalProperty));
}

function withShortLists(value: YamlValue): YamlValue {
  if (Array.isArray(value)) return value.slice(0, maxFaults).map(withShortLists);
  if (value === null || typeof value === "string") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withShortLists(item)]));
}

/** The validator cannot be stopped, so the starts of the lists go first: they may hold all the faults that we can show. */
function faultsOf(value: YamlValue, validate: ValidateFunction): ErrorObject[] {
  const find = (it: YamlValue): ErrorObject[] => (validate(it) ? [] : (validate.errors ?? []));
  const first = find(withShortLists(value));
  const certain = first.filter(({ keyword, data }) =>
    keyword === "type" ? typeof data !== "string" || !hasUnsetVariable(data) : keyword === "required",
  );
  return certain.length >= maxFaults ? first : find(value);
}

/**
 * Checks a document against a schema that was compiled at build time, and reports each fault at its line.
 * `strangeKeys` is the severity of an unknown key that is no slip.
 */
export function matchesSchema(
  document: YamlDocument,
  validate: ValidateFunction,
  reporter: Reporter,
  strangeKeys: Severity = "error",
): boolean {
  const faults: ErrorObject[] = [];
  let ignored = 0;
  for (const fault of faultsOf(document.value, validate)) {
    // A failed `if` only repeats the faults of its branch.
    if (fault.keyword === "if" || excuseUnset(fault, document)) continue;
    if (strangeKeys === "error" || !isStrangeKey(fault)) {
      if (faults.push(fault) > maxFaults) break;
    } else if (++ignored <= maxFaults) {
      const name = String(fault.params.additionalProperty);
      const span = document.spanAt([...pathOf(fault), name], "key");
      reporter.report("unknown-init-key", span, { name, suggestion: suggestionFor(fault) });
    }
  }
  // A misspelt key is one fault, though it also leaves the right key missing.
  const misspelt = new Set(faults.map((fault) => `${fault.instancePath}/${suggestionFor(fault) ?? ""}`));
  const split = splitItems(faults);
  for (const fault of faults) {
    const { keyword, params, data } = fault;
    const path = pathOf(fault);
    const report = (problem: string, suggestion?: string): void =>
      reporter.report("yaml-schema", document.spanAt(path), { problem, suggestion });
    if (keyword === "additionalProperties") {
      const name = String(params.additionalProperty);
      const span = document.spanAt([...path, name], "key");
      if (/\P{ASCII}/u.test(name)) reportForeignName(name, span, reporter);
      else
        reporter.report("yaml-schema", span, { problem: `unknown key \`${name}\``, suggestion: suggestionFor(fault) });
    } else if (keyword === "required") {
      const name = String(params.missingProperty);
      if (split.get(fault) === "second") report(`this dash parts the item from its \`${name}\` above`);
      else if (!split.has(fault) && !misspelt.has(`${fault.instancePath}/${name}`)) report(`missing key \`${name}\``);
    } else if (
      keyword === "type" &&
      params.type === "object" &&
      typeof data === "string" &&
      /^\w+:[^\s:]+$/.test(data)
    ) {
      report(`\`${data}\` lacks the space after its colon`);
    } else if (keyword === "type") {
      const wanted = [params.type as string | string[]].flat().flatMap((type) => kindNames[type] ?? []);
      const found = data === null ? "nothing" : kindNames[Array.isArray(data) ? "array" : typeof data];
      const span = document.spanAt(path);
      const spelt = data === null && wanted.includes("text") ? /^(?:~|null)$/i.exec(textOf(span))?.[0] : undefined;
      reporter.report("yaml-schema", span, {
        problem: `expected ${wanted.join(" or ")}, found ${found ?? "another value"}`,
        hint: spelt && `to YAML a bare \`${spelt}\` is nothing: put it in quotes`,
      });
    } else if (keyword === "enum") {
      const allowed = params.allowedValues as string[];
      report(`expected ${listOf(allowed, "or")}`, typeof data === "string" ? closest(data, allowed) : undefined);
    } else {
      report(data === "" ? "expected a name, found empty text" : `\`${String(data)}\` is not a valid name`);
    }
  }
  return faults.length === 0;
}
