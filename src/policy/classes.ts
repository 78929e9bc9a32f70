import { placeOf } from "../diagnostics/span.js";
import { einitClass, kernelClass } from "../runtime/security/event.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import { kernelSurface, type Surface, surfaceOf } from "../spec/endpoints.js";
import type { Container } from "../spec/model.js";
import { isSdkName } from "../spec/opaque.js";
import type { Specs } from "../spec/specs.js";
import type { NameNode } from "../syntax/ast.js";
import type { ClassNode } from "../syntax/psl/ast.js";
import type { PolicyText } from "./policy-text.js";
import type { ProcessClass } from "./ir.js";

const noSurface: Surface = { endpoints: [], security: [], opaqueParts: [] };

/** The kernel and Einit take part in every solution, whether or not the policy mentions them. */
const implicit = new Map<string, ProcessClass>(
  Object.entries({ [kernelClass]: kernelSurface, [einitClass]: noSurface }).map(([name, surface]) => [
    name,
    { name, surface, opaque: false, span: undefined },
  ]),
);

/** The process classes of one policy. */
export class Classes {
  readonly #specs: Specs;
  readonly #text: PolicyText;
  readonly #classes = new Map<string, ProcessClass>();
  /** Classes whose description has a reported fault, so that any part of them may be missing. */
  readonly #faulty = new Set<string>();
  readonly #described = new Map<string, Container>();

  constructor(specs: Specs, text: PolicyText) {
    this.#specs = specs;
    this.#text = text;
    for (const { node, from } of text.declarations) if (node.kind === "class") this.#declare(node, from);
    for (const { name, from } of text.opaqueIncludes) {
      if (!this.#classes.has(name.text)) this.#declare({ kind: "class", name, link: name, renames: false }, from);
    }
  }

  get declared(): ReadonlyMap<string, ProcessClass> {
    return this.#classes;
  }

  get descriptions(): ReadonlySet<Container> {
    return new Set(this.#described.values());
  }

  descriptionOf(name: string): Container | undefined {
    return this.#described.get(name);
  }

  all(): Map<string, ProcessClass> {
    return new Map([...implicit, ...this.#classes]);
  }

  get(name: string): ProcessClass | undefined {
    return this.#classes.get(name) ?? implicit.get(name);
  }

  /** Whether a reported fault could be why this class, or with no name any class, seems to lack something. */
  isFaulty(name: string | undefined): boolean {
    return name === undefined ? this.#faulty.size > 0 || this.#text.mayBeLost("task") : this.#faulty.has(name);
  }

  /** Declares a class that a selector names, if something that we cannot see may have declared it. */
  admit(name: NameNode, from: string): void {
    const { text, span } = name;
    if (this.#classes.has(text)) return;
    const { opaque, workspace } = this.#specs;
    const wanted = { kind: "edl", name: text, from, span } as const;
    const isProvided = (): boolean =>
      opaque.isExternal(text) ||
      text === einitClass ||
      (isSdkName(text) && (workspace.finder.find(wanted) !== undefined || opaque.admits(wanted)));
    // A variable may be the `use EDL` of this class, or the name in one.
    const mayBeUnset = (): boolean => this.#text.unsetVariables.length > 0 && workspace.finder.declares(wanted);
    if (hasUnsetVariable(text) || mayBeUnset() || (this.#text.isOpen && isProvided()))
      this.#declare({ kind: "class", name, link: name, renames: false }, from);
  }

  #declare({ name: node, link: written, renames }: ClassNode, from: string): void {
    const { text: name, span } = node;
    const link = written ?? (name === kernelClass ? node : undefined);
    const found = link && this.#specs.link("edl", link, from, renames);
    const opaque = link !== undefined && typeof found !== "object";
    if (typeof found === "object") this.#described.set(name, found);
    if (link !== undefined && found !== "opaque" && found?.faulty !== false) this.#faulty.add(name);
    const opaqueSurface = { ...noSurface, opaqueParts: [{ prefix: "", name: link?.text ?? name }] };
    const surface = typeof found === "object" ? surfaceOf(found) : opaque ? opaqueSurface : noSurface;

    const first = this.#classes.get(name);
    if (first?.span === undefined) this.#classes.set(name, { name, surface, opaque, span });
    else if (!this.#faulty.has(name) && !isSameSurface(first.surface, surface)) {
      this.#specs.workspace.reporter.report("duplicate-name", span, {
        what: "process class",
        name,
        first: placeOf(first.span),
      });
    }
  }
}

function isSameSurface(a: Surface, b: Surface): boolean {
  const hasEndpoints = ({ endpoints, security }: Surface): boolean => endpoints.length + security.length > 0;
  const opaqueNames = ({ opaqueParts }: Surface): string => opaqueParts.map(({ prefix, name }) => prefix + name).join();
  return a === b || (!hasEndpoints(a) && !hasEndpoints(b) && opaqueNames(a) === opaqueNames(b));
}
