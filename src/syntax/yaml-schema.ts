import type { ErrorObject, ValidateFunction } from "ajv";
import { listOf } from "../diagnostics/message.js";
import type { Reporter } from "../diagnostics/reporter.js";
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

/** Checks a document against a schema that was compiled at build time, and reports each fault at its line. */
export function matchesSchema(document: YamlDocument, validate: ValidateFunction, reporter: Reporter): boolean {
  if (validate(document.value)) return true;
  const faults = validate.errors ?? [];
  // A misspelt key is one fault, though it also leaves the right key missing.
  const misspelt = new Set(faults.map((fault) => `${fault.instancePath}/${suggestionFor(fault) ?? ""}`));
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
      if (!misspelt.has(`${fault.instancePath}/${name}`)) report(`missing key \`${name}\``);
    } else if (keyword === "type" && typeof data === "string" && /^\w+:[^\s:]+$/.test(data)) {
      report(`\`${data}\` lacks the space after its colon`);
    } else if (keyword === "type") {
      const wanted = [params.type as string | string[]].flat().flatMap((type) => kindNames[type] ?? []);
      const found = data === null ? "nothing" : kindNames[Array.isArray(data) ? "array" : typeof data];
      report(`expected ${wanted.join(" or ")}, found ${found ?? "another value"}`);
    } else if (keyword === "enum") {
      const allowed = params.allowedValues as string[];
      report(`expected ${listOf(allowed, "or")}`, typeof data === "string" ? closest(data, allowed) : undefined);
    } else if (keyword !== "if") {
      report(data === "" ? "expected a name, found empty text" : `\`${String(data)}\` is not a valid name`);
    }
  }
  return false;
}
