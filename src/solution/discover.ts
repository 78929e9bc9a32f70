import { basename } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import { closest } from "../diagnostics/suggest.js";
import { declaredName, type FileKind, kindOf, stemOf } from "../source/file-kind.js";
import type { Workspace } from "../source/workspace.js";

export interface Found {
  readonly kind: FileKind;
  readonly path: string;
  /** It was named on the command line rather than met in a folder. */
  readonly isNamed: boolean;
}

/** It has a top-level `entities`; or it is named `init.yaml` and has a slip for that key, which must be reported. */
function isInit(path: string, text: string): boolean {
  const indentation = /^( *)(?!---)[^\s#%]/m.exec(text)?.[1]?.length ?? 0;
  const keys = [...text.matchAll(/^(?:\{\s*|( *))["']?([^\s:"'{]+)["']?[ \t\u00a0]*:/gm)]
    .filter((match) => (match[1]?.length ?? 0) <= indentation)
    .map((match) => match[2] ?? "");
  return keys.includes("entities") || (stemOf(path) === "init" && closest("entities", keys, 2) !== undefined);
}

/** Ports carry other tools' `.idl`, `.cfg` and `.yaml` files, so a name is not enough to go by. */
function isOurs(kind: FileKind, path: string, { sources }: Workspace): boolean {
  switch (kind) {
    case "idl":
      return declaredName(sources.peek(path) ?? "", "idl") !== undefined;
    case "yaml":
      return isInit(path, sources.peek(path) ?? "");
    case "cfg":
      return /^security\.cfg(?:\.in)?$/.test(basename(path));
    default:
      return true;
  }
}

/** The descriptions at or under each path. A path that has none is an error. */
export function discover(workspace: Workspace, paths: readonly string[]): Found[] {
  const { settings, sources, finder, reporter } = workspace;
  const found = new Map<string, Found>();
  const add = (kind: FileKind, path: string, isNamed: boolean): void => {
    if (isNamed || !found.has(sources.identify(path))) found.set(sources.identify(path), { kind, path, isNamed });
  };
  for (const root of paths) {
    const entry = settings.host.stat(root)?.kind;
    const kind = kindOf(root);
    if (entry === undefined) {
      reporter.report("unreadable-file", pathSpan(root), { reason: "no such file or folder" });
    } else if (entry === "file") {
      if (kind !== undefined) add(kind, root, true);
      else
        reporter.report("wrong-file-kind", pathSpan(root), {
          expected: "an `.idl`, `.cdl`, `.edl`, `.psl`, `.cfg` or `.yaml` file",
        });
    } else {
      const { files, unreadable } = finder.list(root);
      for (const { path, reason } of unreadable) reporter.report("unreadable-file", pathSpan(path), { reason });
      const ours = files.flatMap((path) => {
        const fileKind = kindOf(path);
        return fileKind !== undefined && isOurs(fileKind, path, workspace) ? [[fileKind, path] as const] : [];
      });
      for (const [fileKind, path] of ours) add(fileKind, path, false);
      if (ours.length + unreadable.length === 0) reporter.report("no-descriptions", pathSpan(root), {});
    }
  }
  return [...found.values()];
}
