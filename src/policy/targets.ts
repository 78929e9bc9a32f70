import { closest, unknown } from "../diagnostics/suggest.js";
import { type EventKind, executeMethod, kernelClass, serverSide } from "../runtime/security/event.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { OpaquePart } from "../spec/endpoints.js";
import type { Specs } from "../spec/specs.js";
import type { NameNode } from "../syntax/ast.js";
import type { Classes } from "./classes.js";
import type { Components } from "./components.js";
import { type Narrowing, narrowings, ownClass, Pool, poolOf } from "./endpoint-pool.js";
import type { ProcessClass } from "./ir.js";
import { Methods } from "./methods.js";
import type { SelectorNodes } from "./selectors.js";
import { giveUp, type Typer } from "./typer.js";

export interface Reach {
  /** Worked out on demand, since most sections never ask. */
  readonly methods: () => Methods;
  /** The opaque description in which the selectors may also mean something. */
  readonly opaque: string | undefined;
  /** A server's description has a reported fault. */
  readonly isDoubtful: boolean;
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
  readonly #components: Components;
  readonly #surfaces = new Map<string, Remainder>();
  /** A selector is checked again for each `match` under it, and is still one fault. */
  readonly #faulty = new Set<NameNode>();

  constructor(typer: Typer, specs: Specs, classes: Classes, components: Components) {
    this.#components = components;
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
      return { methods: () => new Methods([]), opaque: undefined, isDoubtful: false };
    }
    let left = this.#surface(question);
    for (const key of narrowings) {
      const node = selectors[key];
      if (node === undefined) continue;
      if (key === "component" && this.#components.isShared(node.text)) {
        this.#typer.reporter.report("shared-name", node.span, { name: node.text }, "error");
        giveUp();
      }
      const next = { ...left, ...this.#narrow(question, left, key, node), within: `\`${node.text}\`` };
      if (next.pool.endpoints.length === 0 && next.opaque === undefined && !hasUnsetVariable(node.text))
        this.#mismatch(question, key, node, left.within, left.pool.names(key));
      left = next;
    }
    const { pool } = left;
    return {
      methods: () => pool.find(question.isQuery, method?.text),
      opaque: method ? this.#checkMethod(question, left, method, selectors.interface !== undefined) : left.opaque,
      isDoubtful: this.#classes.isFaulty(server?.name),
    };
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
      const pools = new Set(servers.map(({ surface }) => poolOf(surface, isQuery)));
      const pool = server ? poolOf(server.surface, isQuery) : new Pool([...pools].flatMap((it) => it.endpoints));
      const parts =
        server?.surface.opaqueParts ?? [...new Set(open.map((it) => it.surface))].flatMap((it) => it.opaqueParts);
      const within = server ? `\`${server.name}\`` : "any process class of this policy";
      this.#surfaces.set(key, (whole = { pool, parts, opaque: parts[0]?.name, within }));
    }
    return whole;
  }

  /** What one more selector changes. */
  #narrow({ server, from }: Question, left: Remainder, key: Narrowing, node: NameNode): Partial<Remainder> {
    const named = key === "component" ? this.#classes.get(node.text) : undefined;
    const pool =
      named && named === (server ?? named)
        ? (server ? left.pool : poolOf(named.surface)).narrow(key, ownClass)
        : left.pool.narrow(key, node.text);
    const isFound = pool.endpoints.length > 0;
    if (key === "endpoint") {
      const parts = isFound ? [] : left.parts.filter(({ prefix }) => node.text.startsWith(prefix));
      return { pool, parts, opaque: parts[0]?.name };
    }
    // A name of the user's own: a method must be found in what is known of it.
    if (isFound) return { pool, opaque: undefined };
    // The components of the kernel's endpoints are not known.
    if (key === "component" && left.pool.lacksComponents) return this.#isOpaque(key, node, from) ? {} : { pool };
    const mayBeHidden =
      left.parts.length > 0 || (server === undefined && this.#specs.opaque.admits(this.#wanted(key, node, from)));
    return { pool, opaque: mayBeHidden && this.#isOpaque(key, node, from) ? (left.opaque ?? node.text) : undefined };
  }

  /** Gives the opaque description in which the method may be. */
  #checkMethod(question: Question, left: Remainder, method: NameNode, hasInterface: boolean): string | undefined {
    const { isQuery, server } = question;
    const { pool } = left;
    // A security method's name starts with its component instance, so it tells whether an opaque part can have it.
    const mayBeHidden = !isQuery || hasInterface || left.parts.some(({ prefix }) => method.text.startsWith(prefix));
    const opaque = mayBeHidden ? left.opaque : undefined;
    const isSlip = (): boolean =>
      isQuery && server === undefined && closest(method.text, pool.methodNames(isQuery), 1) !== undefined;
    const isFound = pool.find(isQuery, method.text).count > 0;
    if (!isFound && (opaque === undefined || isSlip()) && !hasUnsetVariable(method.text))
      this.#mismatch(question, "method", method, left.within, pool.methodNames(isQuery));
    return opaque;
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
    const inner = what === "component" ? this.#components.innerEndpoint({ component: node.text }) : undefined;
    const hint = inner && `\`component=\` selects only what a component declares itself, and so not \`${inner}\``;
    const missing = { hint, what: isQuery ? `security ${what}` : what, within, ...unknown(node.text, known) };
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
