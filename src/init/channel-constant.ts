import { dirname, isAbsolute, join } from "node:path";
import type { Workspace } from "../source/workspace.js";
import type { ConnectionEntry, Locator } from "./model.js";

const quoted = String.raw`"(?:[^"\\\n]|\\["'\\])*"|'(?:[^'\\\n]|\\["'\\])*'|\x60[^\x60\\$]*\x60`;
const commentOrText = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|(\/\/.*|\/\*[^]*?(?:\*\/|$))/g;
/** How many constants may stand for one another before the text is reached. */
const maxIndirections = 16;

/** What each definition of the name says, in C (`#define`, or a variable) or in TypeScript. */
function definitionsOf(name: string, code: string): string[] {
  const macro = String.raw`^[ \t]*#[ \t]*define[ \t]+${name}[ \t]+(.+)`;
  const variable = String.raw`(?:const|char|\*)\s*\b${name}\s*(?:\[\w*\]|:\s*string)?\s*=\s*([^;\n]+)`;
  return [...code.matchAll(new RegExp(`${macro}|${variable}`, "gm"))].map((match) =>
    (match[1] ?? match[2] ?? "").trim(),
  );
}

/** The file is only read, never compiled or run, so a value must be text literals, or other such constants. */
function valuesOf(name: string, code: string, depth = 0): (string | undefined)[] {
  return definitionsOf(name, code)
    .slice(0, 2)
    .map((definition) => {
      const expression = definition.replace(/\s+as const$/, "").replace(/^\((.*)\)$/, "$1");
      const parts = expression.match(new RegExp(`${quoted}|\\w+|[^\\s+]`, "g")) ?? [];
      const isAlias = parts.length === 1 && /^\w+$/.test(expression) && depth < maxIndirections;
      if (isAlias) return onlyValue(valuesOf(expression, code, depth + 1));
      const areTexts = parts.length > 0 && parts.every((part) => part.length > 1 && /^["'`]/.test(part));
      return areTexts ? parts.map((part) => part.slice(1, -1).replace(/\\(.)/g, "$1")).join("") : undefined;
    });
}

function onlyValue(values: readonly (string | undefined)[]): string | undefined {
  return new Set(values).size === 1 ? values[0] : undefined;
}

/** The channel name that `{var, include}` refers to, and the file that gave it. Undefined when it is not known. */
export function readChannelConstant(
  { var: name, include }: Exclude<ConnectionEntry["id"], string>,
  from: string,
  at: Locator,
  { settings, sources, reporter }: Workspace,
): { value: string; path: string } | undefined {
  const folders = [dirname(from), ...settings.includeDirs, ...settings.indexedDirs];
  const candidates = isAbsolute(include) ? [include] : folders.map((folder) => join(folder, include));
  const path = candidates.find((candidate) => settings.host.stat(candidate)?.kind === "file");
  if (path === undefined) {
    reporter.report("header-not-found", at("include"), { path: include }, settings.generating ? "error" : "warning");
    return undefined;
  }
  const text = sources.read(path)?.text.replaceAll("\\\n", "");
  if (text === undefined) return undefined;
  const values = valuesOf(
    name,
    text.replace(commentOrText, (match, comment?: string) => (comment ? " " : match)),
  );
  const value = onlyValue(values);
  if (value !== undefined) return { value, path };
  const problem =
    values.length === 0
      ? "is not defined"
      : values.includes(undefined)
        ? "is not a text literal"
        : "has several values";
  reporter.report("channel-constant", at("var"), { name, path, problem });
  return undefined;
}
