import { dirname, isAbsolute, join } from "node:path";
import type { SourceFile } from "../source/source-file.js";
import type { Workspace } from "../source/workspace.js";
import { HeaderConstants } from "./header-constants.js";
import type { ConnectionEntry, Locator } from "./model.js";

const headers = new WeakMap<SourceFile, HeaderConstants>();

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
  const file = sources.read(path);
  if (file === undefined) return undefined;
  const constants = headers.get(file) ?? new HeaderConstants(file.text);
  headers.set(file, constants);
  const constant = constants.get(name);
  if ("value" in constant) return { value: constant.value, path };
  reporter.report("channel-constant", at("var"), { name, path, problem: constant.problem });
  return undefined;
}
