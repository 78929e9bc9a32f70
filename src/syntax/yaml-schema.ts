import type { ErrorObject, ValidateFunction } from "ajv";
import { listOf } from "../diagnostics/message.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import { closest } from "../diagnostics/suggest.js";
import { reportForeignName } from "./look-alikes.js";
import type { YamlDocument } from "./yaml.js";

const kindNames: Readonly<Record<string, string>> = { array: "a list", object: "a map", string: "text" };

function pathOf({ instancePath }: ErrorObject): string[] {
  return instancePath
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

function suggestionFor({ keyword, params, parentSchema }: ErrorObject): string | undefined {
  if (keyword !== "additionalProperties") return undefined;
  return closest(String(params.additionalProperty), Object.keys((parentSchema?.properties ?? {}) as object));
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
  if (typeof fault.data !== "string" || !hasUnsetVariable(fault.data)) return false;
  if (fault.keyword !== "type") return true;
  const path = pathOf(fault);
  const key = path.pop();
  const parent = path.reduce<unknown>((node, step) => (node as Record<string, unknown>)[step], value);
  return key !== undefined && !Array.isArray(parent) && Reflect.deleteProperty(parent as object, key);
}

/** Checks a document against a schema that was compiled at build time, and reports each fault at its line. */
export function matchesSchema(document: YamlDocument, validate: ValidateFunction, reporter: Reporter): boolean {
  if (validate(document.value)) return true;
  // A failed `if` only repeats the faults of its branch.
  const faults = (validate.errors ?? []).filter((fault) => fault.keyword !== "if" && !excuseUnset(fault, document));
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
      report(`expected ${wanted.join(" or ")}, found ${found ?? "another value"}`);
    } else if (keyword === "enum") {
      const allowed = params.allowedValues as string[];
      report(`expected ${listOf(allowed, "or")}`, typeof data === "string" ? closest(data, allowed) : undefined);
    } else {
      report(data === "" ? "expected a name, found empty text" : `\`${String(data)}\` is not a valid name`);
    }
  }
  return faults.length === 0;
}
