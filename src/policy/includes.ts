import { pathSpan } from "../diagnostics/span.js";
import { unknown } from "../diagnostics/suggest.js";
import { onceForEach } from "../source/file-cache.js";
import { kindOf } from "../source/file-kind.js";
import { mentionsOf } from "../source/ginger/mentions.js";
import { limits } from "../source/limits.js";
import type { UnsetVariable } from "../source/source-file.js";
import type { Specs } from "../spec/specs.js";
import type { NameNode, SyntaxTree } from "../syntax/ast.js";
import type { PslDeclaration } from "../syntax/psl/ast.js";
import { parsePsl } from "../syntax/psl/parser.js";
import { CfgFiles } from "./cfg/files.js";
import { lowerCfg } from "./cfg/lower.js";
import { models } from "./models/index.js";
import type { PolicyText } from "./policy-text.js";

const modelIncludes = new Set(models.map((model) => model.include));
export const policyTreeOf = onceForEach(parsePsl);

/** Reads policy files and follows their includes. Each file is parsed once, however many policies include it. */
export class PolicyFiles {
  readonly #specs: Specs;
  readonly #cfgFiles: CfgFiles;

  constructor(specs: Specs) {
    this.#specs = specs;
    this.#cfgFiles = new CfgFiles(specs.workspace);
  }

  gather(path: string): PolicyText {
    if (kindOf(path) === "cfg") return lowerCfg(this.#specs, path, this.#cfgFiles.gather(path));
    const { sources, reporter } = this.#specs.workspace;
    const declarations: PolicyText["declarations"][number][] = [];
    const opaqueIncludes: PolicyText["opaqueIncludes"][number][] = [];
    const unsetVariables: UnsetVariable[] = [];
    const files = new Map<string, string>();
    const included = new Set<string>();
    const dropped: ReadonlySet<string>[] = [];
    const state = { isOpen: false, hasSdkMacro: false, lostFile: false, isDamaged: false };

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
      sources.prepare(from).faults.release(reporter);
      state.lostFile ||= tree === undefined || tree.file.traits.damaged === true || tree.droppedNames.has("use");
      if (tree === undefined) return;
      state.hasSdkMacro ||= tree.file.hasSdkMacro;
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
      files: this.#withTemplateParts(files),
      models,
      modelIncludes: included,
      opaqueIncludes,
      hasSdkMacro: state.hasSdkMacro,
      isOpen: state.isOpen || state.hasSdkMacro,
      unsetVariables,
      isDamaged: state.isDamaged || state.lostFile,
      mayBeLost,
    };
  }

  /**
   * The files that this one includes directly, in any branch if it is a template. A PSL file's faults wait for
   * `gather`: it may be a fragment that makes sense only inside a template.
   */
  includedBy(path: string): string[] {
    if (kindOf(path) === "cfg") return this.#cfgFiles.includedBy(path);
    const { sources, finder, settings } = this.#specs.workspace;
    const { templates } = sources.prepare(path);
    const mentions = templates.map((file) => mentionsOf(file, path, settings));
    const names = [
      ...(this.#parse(path)?.declarations ?? []).flatMap((node) => (node.kind === "include" ? node.name : [])),
      ...mentions.flatMap((it) => it.names).map((text) => ({ text, span: pathSpan(path) })),
    ];
    const find = ({ text: name, span }: NameNode): string | undefined =>
      name.startsWith("nk.") ? undefined : finder.find({ kind: "psl", name, from: path, span });
    return [
      ...names.flatMap((name) => find(name) ?? []),
      ...templates.slice(1).map((file) => file.path),
      ...mentions.flatMap((it) => it.paths),
    ];
  }

  /** Adds what templates include to a policy's files, which come as paths under their identities. */
  #withTemplateParts(gathered: ReadonlyMap<string, string>): string[] {
    const { sources } = this.#specs.workspace;
    const files = new Map(gathered);
    for (const [identity, path] of files) {
      const mayHaveMore = gathered.has(identity) ? sources.prepare(path).templates.length > 0 : kindOf(path) === "psl";
      for (const part of mayHaveMore ? this.includedBy(path) : []) {
        if (!files.has(sources.identify(part))) files.set(sources.identify(part), part);
      }
    }
    return [...files.values()];
  }

  #parse(path: string): SyntaxTree<PslDeclaration> | undefined {
    return policyTreeOf(this.#specs.workspace.sources.prepare(path));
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
    const actualKind = workspace.finder.declares({ ...wanted, kind: "edl" }) ? "process class" : undefined;
    workspace.reporter.report("description-not-found", span, { kind: "policy file", actualKind, ...missing });
    return undefined;
  }
}
