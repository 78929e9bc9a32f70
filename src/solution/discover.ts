import { pathSpan } from "../diagnostics/span.js";
import { type FileKind, kindOf } from "../source/file-kind.js";
import { recognize } from "../source/recognize.js";
import type { Workspace } from "../source/workspace.js";

export interface Found {
  readonly kind: FileKind;
  readonly path: string;
  /** It was named on the command line rather than met in a folder. */
  readonly isNamed: boolean;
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
      const ours = recognize(files, workspace);
      for (const it of ours) add(it.kind, it.path, false);
      if (ours.length + unreadable.length === 0) reporter.report("no-descriptions", pathSpan(root), {});
    }
  }
  return [...found.values()];
}
