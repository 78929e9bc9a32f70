import { dirname, isAbsolute, join } from "node:path";
import { limits } from "../../source/limits.js";
import type { Workspace } from "../../source/workspace.js";
import type { SyntaxTree } from "../../syntax/ast.js";
import type { CfgDeclaration, FileIncludeNode } from "../../syntax/cfg/ast.js";
import { parseCfg } from "../../syntax/cfg/parser.js";
import { familyOfInclude, unsupportedFamilies } from "./families.js";

/** A security.cfg with all that it includes. */
export interface CfgText {
  /** In source order, an include standing where it is first used. Each comes with the path of its file. */
  readonly declarations: readonly { readonly node: CfgDeclaration; readonly from: string }[];
  readonly trees: readonly SyntaxTree<CfgDeclaration>[];
  /** The families whose files are included. */
  readonly families: ReadonlySet<string>;
  /** A reported fault could be why this name is not declared. */
  readonly mayBeLost: (name: string) => boolean;
  readonly isDamaged: boolean;
}

/** Reads cfg files and follows their includes. Each file is parsed once. */
export class CfgFiles {
  readonly #workspace: Workspace;
  readonly #trees = new Map<string, SyntaxTree<CfgDeclaration> | undefined>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  gather(path: string): CfgText {
    const { sources, reporter } = this.#workspace;
    const declarations: CfgText["declarations"][number][] = [];
    const trees = new Map<string, SyntaxTree<CfgDeclaration>>();
    const families = new Set<string>();
    const state = { lostFile: false };

    const include = (node: FileIncludeNode, from: string, depth: number): void => {
      const { text: name, span } = node.path;
      const family = familyOfInclude(name);
      if (family !== undefined) {
        families.add(family);
        if (unsupportedFamilies.has(family)) reporter.report("unsupported-family", span, { name: family });
        return;
      }
      const found = this.#find(node, from);
      if (found === undefined) reporter.report("include-not-found", span, { name });
      else if (depth < limits.depth) visit(found, depth + 1);
      else reporter.report("limit-exceeded", span, { what: "the chain of includes", limit: limits.depth });
      state.lostFile ||= found === undefined || depth >= limits.depth;
    };
    const visit = (from: string, depth: number): void => {
      if (trees.has(sources.identify(from))) return;
      const tree = this.#parse(from);
      state.lostFile ||= tree === undefined || tree.file.traits.damaged === true;
      if (tree === undefined) return;
      trees.set(sources.identify(from), tree);
      for (const node of tree.declarations) {
        if (node.kind === "include") include(node, from, depth);
        else declarations.push({ node, from });
      }
    };

    visit(path, 0);
    const all = [...trees.values()];
    return {
      declarations,
      trees: all,
      families,
      mayBeLost: (name) => state.lostFile || all.some(({ droppedNames }) => droppedNames.has(name)),
      isDamaged: state.lostFile || all.some(({ damaged }) => damaged),
    };
  }

  /** The user's files that this one includes directly. */
  includedBy(path: string): string[] {
    return (this.#parse(path)?.declarations ?? []).flatMap((node) =>
      node.kind === "include" && !familyOfInclude(node.path.text) ? (this.#find(node, path) ?? []) : [],
    );
  }

  #parse(path: string): SyntaxTree<CfgDeclaration> | undefined {
    const { sources, reporter } = this.#workspace;
    const identity = sources.identify(path);
    if (!this.#trees.has(identity)) {
      const file = sources.load(path);
      this.#trees.set(identity, file && parseCfg(file, reporter));
    }
    return this.#trees.get(identity);
  }

  /** As in C, a path in quotes is tried beside the including file first. */
  #find({ path: { text }, isQuoted }: FileIncludeNode, from: string): string | undefined {
    const { host, includeDirs } = this.#workspace.settings;
    const folders = isQuoted ? [dirname(from), ...includeDirs] : [...includeDirs, dirname(from)];
    return (isAbsolute(text) ? [text] : folders.map((folder) => join(folder, text)))
      .flatMap((path) => [path, `${path}.in`])
      .find((path) => host.stat(path)?.kind === "file");
  }
}
