import { execFileSync } from "node:child_process";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isWithin } from "../solution/extent.js";
import { kindOf } from "../source/file-kind.js";
import type { DirectoryEntry, Host } from "../source/host.js";
import { nodeHost } from "../source/node-host.js";

/** Git could not give the version. The message says why. */
export class GitFailure extends Error {}

type Entry =
  | { readonly kind: "directory"; readonly children: Map<string, Entry> }
  | { readonly kind: "file" | "link" | "submodule"; readonly id: string; readonly path: string };

const maxLinks = 40;

function git(folder: string, args: readonly string[], input = ""): Buffer {
  try {
    return execFileSync("git", ["-C", folder, ...args], { input, maxBuffer: Infinity, stdio: "pipe" });
  } catch (failure) {
    const { stderr, code } = failure as { stderr?: Buffer; code?: string };
    const said = stderr
      ?.toString()
      .trim()
      .split("\n")[0]
      ?.replace(/^fatal: /, "");
    throw new GitFailure(code === "ENOENT" ? "git is not installed" : (said ?? "git failed"));
  }
}

function commitOf(top: string, ref: string): string {
  try {
    return git(top, ["rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`])
      .toString()
      .trim();
  } catch {
    throw new GitFailure("this clone has no such commit; a shallow one must fetch it first");
  }
}

/** The files of one commit, read from the object store. */
class Tree {
  readonly root: Entry = { kind: "directory", children: new Map() };
  readonly folder: string;
  readonly #contents = new Map<string, Buffer>();

  constructor(folder: string, commit: string) {
    this.folder = folder;
    const likely: string[] = [];
    for (const row of git(folder, ["ls-tree", "-r", "-z", "--full-tree", commit]).toString().split("\0")) {
      const [, mode, id = "", path] = /^(\d+) \w+ (\w+)\t([^]*)$/.exec(row) ?? [];
      // All that is here is tracked, so nothing is ignored.
      if (path === undefined || basename(path) === ".gitignore") continue;
      this.#add(path, { kind: mode === "160000" ? "submodule" : mode === "120000" ? "link" : "file", id, path });
      if (mode !== "160000" && (kindOf(path) !== undefined || path.endsWith("CMakeLists.txt"))) likely.push(id);
    }
    this.#fetch(likely);
  }

  read(id: string): Buffer {
    if (!this.#contents.has(id)) this.#fetch([id]);
    const content = this.#contents.get(id);
    if (content === undefined) throw new GitFailure("git does not have its contents");
    return content;
  }

  #add(path: string, entry: Entry): void {
    const names = path.split("/");
    let parent = this.root;
    for (const [depth, name] of names.entries()) {
      if (parent.kind !== "directory") return;
      const child: Entry = depth === names.length - 1 ? entry : { kind: "directory", children: new Map() };
      parent = parent.children.get(name) ?? parent.children.set(name, child).get(name) ?? child;
    }
  }

  #fetch(ids: readonly string[]): void {
    const output = git(this.folder, ["cat-file", "--batch"], ids.map((id) => `${id}\n`).join(""));
    for (let at = 0; at < output.length;) {
      const end = output.indexOf("\n", at);
      const [id = "", , size] = output.toString("latin1", at, end).split(" ");
      at = end + 1;
      if (size === undefined) continue;
      this.#contents.set(id, output.subarray(at, at + Number(size)));
      at += Number(size) + 1;
    }
  }
}

/**
 * A host that has a commit's files in a folder named after `ref`, and the path there that stands for `path`. Nothing is
 * checked out or written. Throws `GitFailure`, as may the host.
 */
export function gitVersion(ref: string, path: string): { host: Host; path: string } {
  const here = nodeHost.stat(path)?.kind === "directory" ? path : dirname(path);
  const top = nodeHost.realPath(git(here, ["rev-parse", "--show-toplevel"]).toString().replace(/\n$/, ""));
  const commit = commitOf(top, ref);
  const name = `${ref.replace(/[^\w.~^-]+/g, "-")}:`;
  const mount = join(nodeHost.realPath("."), name);
  const main = new Tree(top, commit);
  const submodules = new Map<Entry, Tree>();

  function submodule(parent: Tree, entry: Extract<Entry, { id: string }>): Tree | undefined {
    const folder = join(parent.folder, entry.path);
    if (nodeHost.stat(join(folder, ".git")) === undefined) return undefined;
    try {
      return submodules.get(entry) ?? submodules.set(entry, new Tree(folder, entry.id)).get(entry);
    } catch (failure) {
      if (!(failure instanceof GitFailure)) throw failure;
      throw new GitFailure(`the submodule \`${entry.path}\` lacks the commit ${entry.id}, which must be fetched`);
    }
  }

  /** A link may lead out of the commit, and the result is then a path on disk. */
  function find(given: string, links = 0): { real: string; entry?: Entry | undefined; tree?: Tree } {
    const real = resolve(nodeHost.realPath("."), given);
    if (!isWithin(real, mount)) return { real: given };
    const names = relative(mount, real).split(sep).filter(Boolean);
    let [tree, entry]: [Tree, Entry | undefined] = [main, main.root];
    for (const [depth, step] of names.entries()) {
      entry = entry?.kind === "directory" ? entry.children.get(step) : undefined;
      if (entry?.kind === "link" && links < maxLinks) {
        const target = tree.read(entry.id).toString();
        const from = join(mount, ...names.slice(0, depth));
        const staysInside = !isAbsolute(target) && isWithin(join(from, target), mount);
        const next = resolve(staysInside ? from : join(top, ...names.slice(0, depth)), target);
        return find(join(next, ...names.slice(depth + 1)), links + 1);
      }
      const inner: Tree | undefined = entry?.kind === "submodule" ? submodule(tree, entry) : undefined;
      if (inner !== undefined) [tree, entry] = [inner, inner.root];
    }
    // The search for a configuration and for CMake files stops at the top of a repository.
    const isMark = names.length === 1 && names[0] === ".git";
    return { real, tree, entry: isMark ? { kind: "directory", children: new Map() } : entry };
  }

  const host: Host = {
    stat(given) {
      const { real, entry, tree } = find(given);
      if (tree === undefined) return nodeHost.stat(real);
      if (entry?.kind === "file") return { kind: "file", size: tree.read(entry.id).length };
      return entry === undefined || entry.kind === "link" ? undefined : { kind: "directory", size: 0 };
    },
    readFile(given) {
      const { real, entry, tree } = find(given);
      if (tree === undefined) return nodeHost.readFile(real);
      if (entry?.kind !== "file") throw new Error("no such file");
      return tree.read(entry.id);
    },
    readDirectory(given) {
      const { real, entry, tree } = find(given);
      if (tree === undefined) return nodeHost.readDirectory(real);
      return [...(entry?.kind === "directory" ? entry.children : [])].map(([child, { kind }]): DirectoryEntry => {
        const leadsTo = kind === "link" ? host.stat(join(real, child))?.kind : kind === "file" ? kind : "directory";
        return { name: child, kind: leadsTo ?? "file" };
      });
    },
    realPath(given) {
      const { real, tree } = find(given);
      return tree === undefined ? nodeHost.realPath(real) : real;
    },
  };
  return { host, path: join(name, relative(top, nodeHost.realPath(path))) };
}
