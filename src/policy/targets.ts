import { closest, unknown } from "../diagnostics/suggest.js";
import { type EventKind, executeMethod, kernelClass, serverSide } from "../runtime/security/event.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { OpaquePart } from "../spec/endpoints.js";
import type { Specs } from "../spec/specs.js";
import type { NameNode } from "../syntax/ast.js";
import type { Classes } from "./classes.js";
import { type Candidate, type Narrowing, Pool } from "./endpoint-pool.js";
import type { ProcessClass } from "./ir.js";
import type { SelectorNodes } from "./selectors.js";
import { giveUp, type Typer } from "./typer.js";

export interface Reach {
  /** Worked out on demand, since most sections never ask. */
  readonly candidates: () => readonly Candidate[];
  /** The opaque description in which the selectors may also mean something. */
  readonly opaque: string | undefined;
}

/** The section whose selectors are checked. */
interface Question {
  readonly isQuery: boolean;
  readonly server: ProcessClass | undefined;
  readonly from: string;
}

/** What the selectors that were taken so far leave. */
interface Remainder {
  readonly pool: Pool;
  /** The parts of the servers in which there may be more endpoints. */
  readonly parts: readonly OpaquePart[];
  readonly opaque: string | undefined;
  /** How a message names it. */
  readonly within: string;
}

/** Checks that a section's server, interface, component, endpoint and method belong together. */
export class Targets {
  readonly #typer: Typer;
  readonly #specs: Specs;
  readonly #classes: Classes;
  readonly #surfaces = new Map<string, Remainder>();
  /** A selector is checked again for each `match` under it, and is still one fault. */
  readonly #faulty = new Set<NameNode>();

  constructor(typer: Typer, specs: Specs, classes: Classes) {
    this.#typer = typer;
    this.#specs = specs;
    this.#classes = classes;
  }

  /** `server` is the class on the event's serving side, if the selectors name one. */
  reach(event: EventKind, server: ProcessClass | undefined, selectors: SelectorNodes, from: string): Reach {
    const question = { isQuery: event === "security", server, from };
    const { method } = selectors;
    if (event === "execute") {
      if (method && method.text !== executeMethod)
        this.#mismatch(question, "method", method, "`kl.core.Execute`", [executeMethod]);
      return { candidates: () => [], opaque: undefined };
    }
    let left = this.#surface(question);
    for (const key of ["endpoint", "component", "interface"] as const) {
      const node = selectors[key];
      if (node === undefined) continue;
      const next = { ...left, ...this.#narrow(question, left, key, node), within: `\`${node.text}\`` };
      if (next.pool.endpoints.length === 0 && next.opaque === undefined && !hasUnsetVariable(node.text))
        this.#mismatch(question, key, node, left.within, left.pool.names(key));
      left = next;
    }
    if (method !== undefined) return this.#reachMethod(question, left, method, selectors.interface !== undefined);
    const { pool, opaque } = left;
    return { candidates: () => [...pool.methods(question.isQuery).values()].flat(), opaque };
  }

  serverOf(event: EventKind, selectors: SelectorNodes): ProcessClass | undefined {
    return this.#classes.declared.get(selectors[serverSide(event)]?.text ?? "");
  }

  /** All that the server has, or that any class has if the selectors name none. */
  #surface({ isQuery, server }: Question): Remainder {
    const key = `${isQuery}:${server?.name ?? ""}`;
    let whole = this.#surfaces.get(key);
    if (whole === undefined) {
      const servers = server ? [server] : [...this.#classes.all().values()];
      // The kernel is open to unknown names only where it is named, or any misspelling could be taken for its.
      const open = server ? servers : servers.filter(({ name }) => name !== kernelClass);
      const pool = new Pool(servers.flatMap(({ surface }) => (isQuery ? surface.security : surface.endpoints)));
      const parts = open.flatMap(({ surface }) => surface.opaqueParts);
      const within = server ? `\`${server.name}\`` : "any process class of this policy";
      this.#surfaces.set(key, (whole = { pool, parts, opaque: parts[0]?.name, within }));
    }
    return whole;
  }

  /** What one more selector changes. */
  #narrow({ server, from }: Question, left: Remainder, key: Narrowing, node: NameNode): Partial<Remainder> {
    const pool = left.pool.narrow(key, node.text);
    const isFound = pool.endpoints.length > 0;
    if (key === "endpoint") {
      const parts = isFound ? [] : left.parts.filter(({ prefix }) => node.text.startsWith(prefix));
      return { pool, parts, opaque: parts[0]?.name };
    }
    // A name of the user's own: a method must be found in what is known of it.
    if (isFound) return { pool, opaque: undefined };
    // The components of the kernel's endpoints are not known.
    if (key === "component" && left.pool.names(key).length === 0 && left.pool.endpoints.length > 0)
      return this.#isOpaque(key, node, from) ? {} : { pool };
    const mayBeHidden =
      left.parts.length > 0 || (server === undefined && this.#specs.opaque.admits(this.#wanted(key, node, from)));
    return { pool, opaque: mayBeHidden && this.#isOpaque(key, node, from) ? (left.opaque ?? node.text) : undefined };
  }

  #reachMethod(question: Question, left: Remainder, method: NameNode, hasInterface: boolean): Reach {
    const { isQuery, server } = question;
    const methods = left.pool.methods(isQuery);
    const instance = method.text.slice(0, Math.max(0, method.text.lastIndexOf(".")));
    const named = methods.get(method.text) ?? [];
    const unnamed = (methods.get("") ?? []).filter(({ endpoint }) => !isQuery || endpoint.name === instance);
    const candidates = unnamed.length === 0 ? named : [...named, ...unnamed];
    // A security method's name starts with its component instance, so it tells whether an opaque part can have it.
    const mayBeHidden = !isQuery || hasInterface || left.parts.some(({ prefix }) => method.text.startsWith(prefix));
    const opaque = mayBeHidden ? left.opaque : undefined;
    const isSlip = (): boolean =>
      isQuery && server === undefined && closest(method.text, methods.keys(), 1) !== undefined;
    if (candidates.length === 0 && (opaque === undefined || isSlip()) && !hasUnsetVariable(method.text))
      this.#mismatch(question, "method", method, left.within, methods.keys());
    return { candidates: () => candidates, opaque };
  }

  #mismatch(
    { isQuery, server }: Question,
    what: string,
    node: NameNode,
    within: string,
    known: Iterable<string>,
  ): never {
    if (this.#classes.isFaulty(server?.name) || this.#faulty.has(node)) giveUp();
    this.#faulty.add(node);
    const missing = { what: isQuery ? `security ${what}` : what, within, ...unknown(node.text, known) };
    return this.#typer.reject("selector-mismatch", node.span, missing);
  }

  #wanted(
    key: "interface" | "component",
    { text: name, span }: NameNode,
    from: string,
  ): Parameters<Specs["opaque"]["take"]>[0] {
    return { kind: key === "interface" ? "idl" : "cdl", name, from, span };
  }

  /** Whether an opaque class could have this interface or component: it has a file, or is itself opaque. */
  #isOpaque(key: "interface" | "component", node: NameNode, from: string): boolean {
    const wanted = this.#wanted(key, node, from);
    return this.#specs.workspace.finder.find(wanted) !== undefined || this.#specs.opaque.take(wanted);
  }
}
