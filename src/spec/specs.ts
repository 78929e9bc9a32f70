import { unknown } from "../diagnostics/suggest.js";
import { onceForEach } from "../source/file-cache.js";
import { declaredName } from "../source/file-kind.js";
import type { Wanted } from "../source/finder.js";
import { limits } from "../source/limits.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { Workspace } from "../source/workspace.js";
import type { NameNode } from "../syntax/ast.js";
import { parseContainer } from "../syntax/container/parser.js";
import { parseIdl } from "../syntax/idl/parser.js";
import { checkContainer } from "./check-container.js";
import { ExpansionBudget } from "./expansion-budget.js";
import type { Container, Package } from "./model.js";
import { describeKind } from "./naming.js";
import { OpaqueNames } from "./opaque.js";
import { checkOrReusePackage } from "./reuse-package.js";

const specKinds = ["idl", "cdl", "edl"] as const;
export type SpecKind = (typeof specKinds)[number];
type Checked<K extends SpecKind> = K extends "idl" ? Package : Container;

const declares = { idl: "package", cdl: "component", edl: "class" } as const;
const trees = {
  idl: onceForEach(parseIdl),
  cdl: onceForEach((file, reporter) => parseContainer("cdl", file, reporter)),
  edl: onceForEach((file, reporter) => parseContainer("edl", file, reporter)),
};

/** The checked IDL, CDL and EDL descriptions of one run. Each file is checked once, when it is first named. */
export class Specs {
  readonly workspace: Workspace;
  readonly opaque: OpaqueNames;
  readonly #budget: ExpansionBudget;
  readonly #checked = new Map<string, Package | Container | undefined>();
  /** The files being checked, outermost first, each with the name by which it was reached. */
  readonly #open = new Map<string, string | undefined>();

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.opaque = new OpaqueNames(workspace);
    this.#budget = new ExpansionBudget(workspace.reporter);
  }

  /** Undefined when the file could not be read. With `anyName`, the name that it declares need not be its own. */
  load<K extends SpecKind>(kind: K, path: string, reachedAs?: string, anyName = false): Checked<K> | undefined {
    const identity = this.workspace.sources.identify(path);
    if (!this.#checked.has(identity)) {
      this.#open.set(identity, reachedAs);
      this.#checked.set(identity, this.#check(kind, path, anyName));
      this.#open.delete(identity);
    }
    return this.#checked.get(identity) as Checked<K> | undefined;
  }

  /** The description that a name in the file `from` refers to. Undefined when a fault was reported. */
  link<K extends SpecKind>(kind: K, node: NameNode, from: string, anyName = false): Checked<K> | "opaque" | undefined {
    const { finder, reporter } = this.workspace;
    const { text: name, span } = node;
    const wanted = { kind, name, from, span };
    const path = finder.find(wanted);
    if (path === undefined) return this.opaque.take(wanted) ? "opaque" : this.#explainMissing(kind, wanted);
    if (!this.#mayEnter(path, wanted)) return undefined;
    const found = this.load(kind, path, name, anyName);
    if (found !== undefined && found.name !== name && !found.faulty && !anyName && !hasUnsetVariable(found.name)) {
      reporter.report("name-mismatch", span, { declared: found.name, expected: name });
    }
    return found;
  }

  /** Reports why a name has no description. If the cause is a faulty header in the file meant, that file is returned. */
  #explainMissing<K extends SpecKind>(kind: K, wanted: Wanted): Checked<K> | undefined {
    const { finder, sources, reporter } = this.workspace;
    const { name, span } = wanted;
    const path = finder.findMisdeclared(wanted);
    if (path !== undefined && !this.#open.has(sources.identify(path)) && this.#open.size <= limits.depth) {
      const meant = this.load(kind, path, name);
      if (meant?.faulty === true) return meant;
    }
    const other = specKinds.find((it) => it !== kind && finder.declares({ ...wanted, kind: it }));
    reporter.report("description-not-found", span, {
      kind: describeKind(declares[kind]),
      actualKind: other && describeKind(declares[other]),
      ...unknown(name, this.opaque.knownNames(wanted)),
    });
    return undefined;
  }

  #mayEnter(path: string, { kind, name, span }: Wanted): boolean {
    const { sources, reporter } = this.workspace;
    const identity = sources.identify(path);
    if (this.#open.has(identity)) {
      const inner = [...this.#open.values()].slice([...this.#open.keys()].indexOf(identity) + 1);
      const cycle = [name, ...inner.map((it) => it ?? name), name];
      reporter.report(kind === "idl" ? "import-cycle" : "component-cycle", span, { cycle });
    } else if (this.#open.size > limits.depth) {
      reporter.report("limit-exceeded", span, { what: "the chain of imports and components", limit: limits.depth });
    } else {
      return true;
    }
    return false;
  }

  #check(kind: SpecKind, path: string, anyName: boolean): Package | Container | undefined {
    const { sources, reporter, settings } = this.workspace;
    const prepared = sources.prepare(path);
    const released = <Tree>(tree: Tree): Tree => {
      prepared.faults.release(reporter);
      return tree;
    };
    const links = {
      package: (name: NameNode) => this.link("idl", name, path),
      component: (name: NameNode) => this.link("cdl", name, path),
    };
    if (kind === "idl") {
      const tree = released(trees.idl(prepared));
      // A CMake project may be for an SDK from before 1.2, which took parameters in any order.
      return (
        tree && checkOrReusePackage(tree, links.package, reporter, settings.stated === undefined ? "error" : "warning")
      );
    }
    const tree = released(trees[kind](prepared));
    const container = tree && checkContainer(declares[kind], tree, links, this.#budget, reporter, anyName);
    if (container && kind === "cdl") this.#checkNamesake(container);
    return container;
  }

  /** A policy looks for namesakes among all its classes. This one is found without a policy. */
  #checkNamesake({ name, span, path }: Container): void {
    const { sources, reporter, settings } = this.workspace;
    const beside = path.replace(/\.cdl(?=(?:\.in)?$)/, ".edl");
    if (settings.host.stat(beside)?.kind === "file" && declaredName(sources.peek(beside) ?? "", "edl") === name)
      reporter.report("shared-name", span, { name });
  }
}
