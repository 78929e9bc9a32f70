import { unknown } from "../diagnostics/suggest.js";
import { limits } from "../source/limits.js";
import type { UnsetVariable } from "../source/source-file.js";
import type { Specs } from "../spec/specs.js";
import type { NameNode, SyntaxTree } from "../syntax/ast.js";
import type { PslDeclaration } from "../syntax/psl/ast.js";
import { parsePsl } from "../syntax/psl/parser.js";
import { models } from "./models/index.js";

/** A top-level file with all that it includes, as one list of declarations. */
export interface PolicyText {
  readonly path: string;
  /** In source order, an include standing where it is first used. Each comes with the path of its file. */
  readonly declarations: readonly { readonly node: PslDeclaration; readonly from: string }[];
  readonly files: readonly string[];
  /** The `nk.*` includes. */
  readonly modelIncludes: ReadonlySet<string>;
  /** Includes from the SDK, each of which declares the class of its name. */
  readonly opaqueIncludes: readonly { readonly name: NameNode; readonly from: string }[];
  /** Something that we cannot see might have declared more SDK classes. */
  readonly isOpen: boolean;
  readonly unsetVariables: readonly UnsetVariable[];
  /** Some of its text was lost to a reported fault. */
  readonly isDamaged: boolean;
  /** A reported fault could be why this name is not declared. */
  readonly mayBeLost: (name: string) => boolean;
}

const modelIncludes = new Set(models.map((model) => model.include));

/** Reads policy files and follows their includes. Each file is parsed once, however many policies include it. */
export class PolicyFiles {
  readonly #specs: Specs;
  readonly #trees = new Map<string, SyntaxTree<PslDeclaration> | undefined>();

  constructor(specs: Specs) {
    this.#specs = specs;
  }

  gather(path: string): PolicyText {
    const { sources, reporter } = this.#specs.workspace;
    const declarations: PolicyText["declarations"][number][] = [];
    const opaqueIncludes: PolicyText["opaqueIncludes"][number][] = [];
    const unsetVariables: UnsetVariable[] = [];
    const files = new Map<string, string>();
    const included = new Set<string>();
    const dropped: ReadonlySet<string>[] = [];
    const state = { isOpen: false, lostFile: false, isDamaged: false };

    const include = (name: NameNode, from: string, depth: number): void => {
      const found = this.#resolve(name, from);
      if (found === undefined) state.lostFile = true;
      else if (found.kind === "model") included.add(name.text);
      else if (found.kind === "opaque") opaqueIncludes.push({ name, from });
      else if (depth < limits.depth) visit(found.path, depth + 1);
      else reporter.report("limit-exceeded", name.span, { what: "the chain of includes", limit: limits.depth });
      state.isOpen ||= found?.kind === "opaque" || name.text === "nonsecurity";
      state.lostFile ||= depth >= limits.depth;
    };
    const visit = (from: string, depth: number): void => {
      if (files.has(sources.identify(from))) return;
      files.set(sources.identify(from), from);
      const tree = this.#parse(from);
      state.lostFile ||= tree === undefined || tree.file.traits.damaged === true || tree.droppedNames.has("use");
      if (tree === undefined) return;
      state.isOpen ||= tree.file.traits.emptyMacros?.has("INIT_EXTERNAL_ENTITIES") === true;
      for (const variable of tree.file.traits.unsetVariables ?? []) unsetVariables.push(variable);
      state.isDamaged ||= tree.damaged;
      dropped.push(tree.droppedNames);
      for (const node of tree.declarations) {
        if (node.kind === "include") include(node.name, from, depth);
        else declarations.push({ node, from });
      }
    };

    visit(path, 0);
    const mayBeLost = (name: string): boolean =>
      state.lostFile || dropped.some((names) => name.split(".").every((it) => names.has(it)));
    return {
      path,
      declarations,
      files: [...files.values()],
      modelIncludes: included,
      opaqueIncludes,
      isOpen: state.isOpen,
      unsetVariables,
      isDamaged: state.isDamaged || state.lostFile,
      mayBeLost,
    };
  }

  /** The files that this one includes directly. */
  includedBy(path: string): string[] {
    return (this.#parse(path)?.declarations ?? []).flatMap((node) => {
      const found = node.kind === "include" ? this.#resolve(node.name, path) : undefined;
      return found?.kind === "file" ? found.path : [];
    });
  }

  #parse(path: string): SyntaxTree<PslDeclaration> | undefined {
    const { sources, reporter } = this.#specs.workspace;
    const identity = sources.identify(path);
    if (!this.#trees.has(identity)) {
      const file = sources.load(path);
      this.#trees.set(identity, file && parsePsl(file, reporter));
    }
    return this.#trees.get(identity);
  }

  #resolve(
    { text: name, span }: NameNode,
    from: string,
  ): { kind: "model" } | { kind: "opaque" } | { kind: "file"; path: string } | undefined {
    const { opaque, workspace } = this.#specs;
    if (modelIncludes.has(name)) return { kind: "model" };
    if (name.startsWith("nk.")) {
      workspace.reporter.report("unknown-model", span, unknown(name, modelIncludes));
      return undefined;
    }
    const wanted = { kind: "psl", name, from, span } as const;
    const path = workspace.finder.find(wanted);
    if (path !== undefined) return { kind: "file", path };
    if (opaque.take(wanted)) return { kind: "opaque" };
    const missing = unknown(name, [...modelIncludes, ...opaque.knownNames(wanted)]);
    workspace.reporter.report("description-not-found", span, { kind: "policy file", ...missing });
    return undefined;
  }
}
