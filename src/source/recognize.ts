import { dirname } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import { closest } from "../diagnostics/suggest.js";
import { declaredName, type FileKind, kindOf, stemOf } from "./file-kind.js";
import type { Workspace } from "./workspace.js";

export interface Description {
  readonly kind: FileKind;
  readonly path: string;
}

/**
 * The descriptions among the files of a walk. Ports carry other tools' `.idl`, `.cfg` and `.yaml` files, so a name is
 * not enough to go by. A file that cannot be read is taken, and so becomes an error, unless both its name and its
 * folder speak against it; then it gets a warning.
 */
export function recognize(paths: readonly string[], { sources, reporter }: Workspace): Description[] {
  const judged = paths.flatMap((path) => {
    const kind = kindOf(path);
    return kind === undefined ? [] : [{ kind, path, verdict: isOurs(kind, path, () => sources.peek(path)) }];
  });
  const homes = new Set(judged.filter(({ verdict }) => verdict === true).map(({ path }) => dirname(path)));
  return judged.flatMap(({ kind, path, verdict }) => {
    if (verdict !== undefined) return verdict ? [{ kind, path }] : [];
    const usualName = kind === "idl" ? /^[A-Z]/ : /init/i;
    if (homes.has(dirname(path)) || usualName.test(stemOf(path)) || hasOurTraces(kind, path)) return [{ kind, path }];
    reporter.report("file-not-examined", pathSpan(path), {});
    return [];
  });

  function hasOurTraces(kind: FileKind, path: string): boolean {
    return isOurs(kind, path, () => sources.legibleText(path)) === true;
  }
}

/** Undefined when that depends on a text that cannot be read. */
function isOurs(kind: FileKind, path: string, read: () => string | undefined): boolean | undefined {
  if (kind === "cfg") return stemOf(path).toLowerCase() === "security";
  if (kind !== "idl" && kind !== "yaml") return true;
  const text = read();
  if (text === undefined) return undefined;
  return kind === "idl" ? declaredName(text, "idl") !== undefined : isInit(path, text);
}

/**
 * It has a top-level `entities`. Or it is named `init.yaml`, and has a slip for that key or nothing but comments and
 * variables, which must be reported.
 */
function isInit(path: string, text: string): boolean {
  const isNamedSo = stemOf(path).toLowerCase() === "init";
  if (!isNamedSo && !text.includes("entities")) return false;
  const first = /^( *)(?!---|\.\.\.|\$\{)[^\s#%@]/m.exec(text);
  if (first === null) return isNamedSo;
  if (text.startsWith("entities:", first.index)) return true;
  const indentation = first[1]?.length ?? 0;
  // In a flow mapping, as JSON is, neither lines nor indentation set the top level apart.
  const isFlow = /^(?:---\s+)?\{/.test(text.replace(/^[ \t]*[#%].*/gm, "").trimStart());
  const keys = isFlow
    ? flowKeys(text)
    : [...text.matchAll(/^( *)["']?([^\s:"'{]+)["']?[ \t\u00a0]*:/gm)]
        .filter((match) => (match[1]?.length ?? 0) <= indentation)
        .map((match) => match[2] ?? "");
  return keys.includes("entities") || (isNamedSo && closest("entities", keys, 2) !== undefined);
}

function flowKeys(text: string): string[] {
  const keys: string[] = [];
  let depth = 0;
  for (const [token, key] of text.matchAll(/["']?(\w+)["']?\s*:|\w+|"[^"\n]*"|'[^'\n]*'|#.*|[[\]{}]/g)) {
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    else if (key !== undefined && depth === 1) keys.push(key);
  }
  return keys;
}
