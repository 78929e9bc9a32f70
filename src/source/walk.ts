import { dirname, join, relative, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { decode } from "./decode.js";
import { kindOf } from "./file-kind.js";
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

interface IgnoreFile {
  /** The real path of the folder that the patterns count from. */
  readonly folder: string;
  readonly patterns: Ignore;
}

const skippedFolders = new Set(["node_modules", ".git", "_headers_"]);

/**
 * Lists the descriptions under a folder, leaving out dependencies, CMake build trees and what git ignores.
 * The folder itself is never left out, since someone asked for it.
 */
export function walk(host: Host, root: string): Listing {
  const listing: Listing = { files: [], cmakeLists: [], skipped: [], unreadable: [] };
  const visited = new Set<string>();

  function visit(folder: string, absolute: string, inherited: readonly IgnoreFile[]): void {
    if (visited.size === visited.add(host.realPath(folder)).size) return;
    let entries: DirectoryEntry[];
    try {
      entries = host.readDirectory(folder).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (failure) {
      listing.unreadable.push({ path: folder, reason: reasonOf(failure) });
      return;
    }
    const files = new Set(entries.filter((entry) => entry.kind === "file").map((entry) => entry.name));
    if (folder !== root && files.has("CMakeCache.txt")) return;
    const rules = files.has(".gitignore") ? [...inherited, ...readIgnoreFile(host, absolute)] : inherited;
    const kept = (name: string, suffix = ""): boolean => !isIgnored(rules, join(absolute, name), suffix);
    if (files.has("CMakeLists.txt") && kept("CMakeLists.txt")) listing.cmakeLists.push(join(folder, "CMakeLists.txt"));
    for (const { name, kind } of entries) {
      if (kind === "directory") {
        if (!skippedFolders.has(name) && kept(name, "/")) visit(join(folder, name), join(absolute, name), rules);
      } else if (kindOf(name) !== undefined) {
        const made = name.replace(/\.in$/, "");
        if (!kept(name)) listing.skipped.push(join(folder, name));
        else if (made === name || !files.has(made) || !kept(made)) listing.files.push(join(folder, name));
      }
    }
  }

  const absolute = host.realPath(root);
  const outer = outerIgnoreFiles(host, absolute);
  visit(root, absolute, isIgnored(outer, absolute, "/") ? [] : outer);
  return listing;
}

/** The ignore files between a folder and the top of its repository; none outside a repository. */
function outerIgnoreFiles(host: Host, start: string): IgnoreFile[] {
  const found: IgnoreFile[] = [];
  for (let folder = start; host.stat(join(folder, ".git")) === undefined;) {
    if (dirname(folder) === folder) return [];
    folder = dirname(folder);
    found.unshift(...readIgnoreFile(host, folder));
  }
  return found;
}

function readIgnoreFile(host: Host, folder: string): IgnoreFile[] {
  try {
    const { text } = decode(host.readFile(join(folder, ".gitignore")));
    return [{ folder, patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) }];
  } catch {
    return [];
  }
}

/** As in git, the deepest file that has an opinion decides. */
function isIgnored(rules: readonly IgnoreFile[], absolute: string, suffix: string): boolean {
  for (const { folder, patterns } of rules.toReversed()) {
    const { ignored, unignored } = patterns.test(relative(folder, absolute).replaceAll(sep, "/") + suffix);
    if (ignored || unignored) return ignored;
  }
  return false;
}
