import { dirname, resolve, sep } from "node:path";
import { nodeHost } from "../../../source/node-host.js";
import { filesUnder } from "../programs.js";

const script = /(?<!\.d)\.[cm]?[jt]s$/;

/** A program names `X.ts` as `X.js`. */
function spellings(path: string): string[] {
  return [path, path.replace(/\.([cm]?)ts$/, ".$1js")];
}

/**
 * The files that a computed `import()` may mean: those that fit its argument if that starts with a relative path, and
 * otherwise the scripts that its file names by a relative path. `generated` need not be on disk.
 */
export function candidatesOf(importer: string, argument: string, code: string, generated: readonly string[]): string[] {
  const folder = dirname(importer);
  const start = /^["`](\.\.?\/[^"`$]*)/.exec(argument)?.[1];
  if (start === undefined) {
    return [...code.matchAll(/"(\.\.?\/[^"\n]+\.[cm]?[jt]s)"/g)].flatMap(([, named = ""]) => {
      const paths = [named, named.replace(/js$/, "ts")].map((it) => resolve(folder, it));
      return paths.find((path) => generated.includes(path) || nodeHost.stat(path)?.kind === "file") ?? [];
    });
  }
  const prefix = resolve(folder, start) + (start.endsWith("/") ? sep : "");
  const suffix = /[}"]([^}"`]*)["`]$/.exec(argument)?.[1]?.replaceAll("/", sep) ?? "";
  return [...filesUnder(dirname(`${prefix}*`)), ...generated].filter(
    (path) =>
      (script.test(path) || suffix.endsWith(".json")) &&
      spellings(path).some((it) => it.startsWith(prefix) && it.endsWith(suffix)),
  );
}
