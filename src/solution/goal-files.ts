import { dirname, join } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import { kindOf } from "../source/file-kind.js";
import { reasonOf } from "../source/host.js";
import type { Session } from "./session.js";

export function goalFilesBeside({ workspace, reporter }: Session, policy: string | undefined): string[] {
  if (policy === undefined) return [];
  const folder = dirname(policy);
  try {
    const names = workspace.settings.host.readDirectory(folder).map(({ name }) => name);
    const isShadowed = (name: string): boolean => name.endsWith(".in") && names.includes(name.slice(0, -3));
    const own = names.filter((name) => kindOf(name) === "goals" && !name.startsWith(".") && !isShadowed(name));
    return own.sort().map((name) => join(folder, name));
  } catch (failure) {
    reporter.report("unreadable-file", pathSpan(folder), { reason: reasonOf(failure) });
    return [];
  }
}
