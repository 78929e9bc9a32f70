import { join } from "node:path";
import { kindOf, withoutTemplateSuffix } from "./file-kind.js";
import { IgnoreRules } from "./git/ignore-rules.js";
import { type DirectoryEntry, type Host, reasonOf } from "./host.js";

export interface Listing {
  /** Every file whose name is that of a description, in a fixed order. */
  readonly files: string[];
  /** Every `CMakeLists.txt`, a folder's own before those below it. */
  readonly cmakeLists: string[];
  /** The descriptions left out because git ignores them. An ignored folder is not entered, so its files are not here. */
  readonly skipped: string[];
  readonly unreadable: { readonly path: string; readonly reason: string }[];
}

const skippedFolders = new Set(["node_modules", ".git", "_headers_"]);
/** Emacs's locks and macOS's attribute files are named after the file that they belong to. */
const litter = /^\.[#_]/;

/**
 * Lists the descriptions under a folder, leaving out dependencies, CMake build trees and what git ignores.
 * The folder itself is never left out, since someone asked for it.
 */
export function walk(host: Host, root: string): Listing {
  const listing: Listing = { files: [], cmakeLists: [], skipped: [], unreadable: [] };
  const visited = new Set<string>();
  const onUnreadable = (path: string, reason: string): void => void listing.unreadable.push({ path, reason });
  const gitFiles = { host, onUnreadable };

  function visit(folder: string, absolute: string, inherited: IgnoreRules): void {
    if (visited.size === visited.add(absolute).size) return;
    let entries: DirectoryEntry[];
    try {
      entries = host.readDirectory(folder).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (failure) {
      return onUnreadable(folder, reasonOf(failure));
    }
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    if (folder !== root && has("CMakeCache.txt")) return;
    const rules = inherited.withOwn(has);
    const keeps = (name: string): boolean => has(name) && !rules.ignores(name, false);
    if (keeps("CMakeLists.txt")) listing.cmakeLists.push(join(folder, "CMakeLists.txt"));
    for (const { name, kind, mayBeLink = true } of entries) {
      if (kind === "directory") {
        if (skippedFolders.has(name)) continue;
        const [path, own] = [join(folder, name), join(absolute, name)];
        const real = mayBeLink ? host.realPath(path) : own;
        // To git a link is a file, and what it leads to follows the rules of its own place.
        const isLink = real !== own;
        if (rules.ignores(name, !isLink)) continue;
        visit(path, real, isLink ? IgnoreRules.above(gitFiles, real) : rules.below(name));
      } else if (kindOf(name) !== undefined && !litter.test(name)) {
        const made = withoutTemplateSuffix(name);
        if (rules.ignores(name, false)) listing.skipped.push(join(folder, name));
        else if (made === name || !keeps(made)) listing.files.push(join(folder, name));
      }
    }
  }

  const absolute = host.realPath(root);
  visit(root, absolute, IgnoreRules.above(gitFiles, absolute));
  return listing;
}
