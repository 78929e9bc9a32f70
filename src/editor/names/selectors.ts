import { cover } from "../../diagnostics/span.js";
import { variantOf } from "../../policy/message-type.js";
import { queryName } from "../../policy/endpoint-pool.js";
import { forbiddenSelectors } from "../../policy/selectors.js";
import { type EventKind, executeMethod, serverSide } from "../../runtime/security/event.js";
import { selectorKeys } from "../../runtime/security/selectors.js";
import type { NameNode } from "../../syntax/ast.js";
import type { SelectorNode } from "../../syntax/psl/ast.js";
import { describedAs, namedDescription, namedMethod } from "./descriptions.js";
import { builtIn, type Mentions, type Named, type View } from "./named.js";
import type { Call, PolicyScope } from "./policy-scope.js";
import { type Shape, shapeOfFields } from "./shapes.js";

/** A variable of a test or a goal. */
export interface Process {
  readonly named: Named;
  readonly className: string | undefined;
}

export interface Surroundings {
  readonly out: Mentions;
  readonly view: View;
  readonly scope: PolicyScope;
  readonly processes: ReadonlyMap<string, Process>;
}

/** The selectors of an event, with those of the sections around it. Each is narrowed by all the others. */
export class Selection {
  readonly event: EventKind;
  readonly #around: Surroundings;
  readonly #values: ReadonlyMap<string, string>;

  constructor(around: Surroundings, event: EventKind, values: ReadonlyMap<string, string> = new Map()) {
    this.#around = around;
    this.event = event;
    this.#values = values;
  }

  with(nodes: readonly SelectorNode[]): Selection {
    const added = nodes.map(({ key, value }) => [key.text, value.text] as const);
    return new Selection(this.#around, this.event, new Map([...this.#values, ...added]));
  }

  /** The class on one side, if a selector names it or one of its processes. */
  classOn(side: "src" | "dst"): string | undefined {
    const name = this.#values.get(side);
    return this.#around.processes.get(name ?? "")?.className ?? name;
  }

  /** The methods that fit every selector but the `ignored`. */
  calls(...ignored: string[]): readonly Call[] {
    if (this.event === "execute") return [];
    const named = ["endpoint", "interface", "component", "method"].map(
      (key) => !ignored.includes(key) && this.#values.get(key),
    );
    const side = serverSide(this.event);
    const key = [this.event, !ignored.includes(side) && this.classOn(side), ...named].map((it) => it || "").join(" ");
    const { calls } = this.#around.scope;
    const found = calls.get(key) ?? this.#findCalls(ignored);
    calls.set(key, found);
    return found;
  }

  #findCalls(ignored: readonly string[]): Call[] {
    const isQuery = this.event === "security";
    const side = serverSide(this.event);
    const fits = (key: string, name: string | undefined): boolean => {
      const wanted = key === side ? this.classOn(side) : this.#values.get(key);
      return wanted === undefined || wanted === name || ignored.includes(key);
    };
    return this.#around.scope.served(isQuery).flatMap((served) => {
      const { server, endpoint } = served;
      const names = { [side]: server, endpoint: endpoint.name, interface: endpoint.interface.name };
      if (!Object.entries({ ...names, component: endpoint.provider }).every(([key, name]) => fits(key, name)))
        return [];
      return (endpoint.interface.methods ?? [undefined])
        .filter((it) => it === undefined || fits("method", isQuery ? queryName(endpoint, it) : it.name))
        .map((method) => ({ ...served, method }));
    });
  }

  get message(): Shape {
    return shapeOfFields("parameter", () => {
      const methods = new Set(this.#values.has("method") ? this.calls().map(({ method }) => method) : []);
      return [...methods].flatMap((method) => method?.[variantOf(this.event)].parameters ?? []);
    });
  }

  index(nodes: readonly SelectorNode[]): void {
    const { out } = this.#around;
    for (const { key, value } of nodes) {
      // The short forms of a test case have no keys of their own.
      const isShort = key.span === value.span;
      if (!isShort) out.refer(key, () => this.#keys(key.text));
      const method = isShort ? nodes.find((it) => it.key.text === "method")?.value : undefined;
      if (key.text === "src" || key.text === "dst") {
        this.#party(key.text, value);
      } else if (key.text === "interface" || key.text === "component") {
        this.#description(key.text, value);
      } else if (key.text === "endpoint" && method !== undefined) {
        const whole = { text: `${value.text}.${method.text}`, span: cover(value.span, method.span) };
        out.referToPath(whole, () => this.calls("endpoint", "method").map(fullPathOf));
      } else if (key.text === "endpoint") {
        out.referToPath(value, () => this.#narrowed("endpoint").map(({ path }) => path));
      } else if (key.text === "method" && (!isShort || this.event === "security")) {
        out.referToPath(value, () => this.#methods());
      }
    }
  }

  /** A misspelt method says nothing of what the other selectors may be. */
  #narrowed(key: string): readonly Call[] {
    const calls = this.calls(key);
    return calls.some(({ method }) => method !== undefined) ? calls : this.calls(key, "method");
  }

  #keys(own: string): Named[] {
    const isFree = (key: string): boolean => key === own || !this.#values.has(key);
    const legal = selectorKeys.filter((key) => forbiddenSelectors[this.event]?.includes(key) !== true);
    return builtIn("key", legal.filter(isFree));
  }

  #methods(): Named[][] {
    if (this.event === "execute") return [builtIn("method", [executeMethod])];
    const described = this.calls("method").filter(({ method }) => method !== undefined);
    return described.map((call) => fullPathOf(call).slice(this.event === "security" ? 0 : -1));
  }

  #party(side: "src" | "dst", node: NameNode): void {
    const { out, scope, processes } = this.#around;
    const all = (): Process[] => [
      ...processes.values(),
      ...scope.classes.map((named) => ({ named, className: named.name })),
    ];
    const choices = (): Named[] => {
      const isNarrowed =
        side === serverSide(this.event) && [...this.#values.keys()].some((it) => !/^(src|dst)$/.test(it));
      const calls = isNarrowed ? this.#narrowed(side) : [];
      const servers = new Set<string | undefined>(calls.map(({ server }) => server));
      const fitting = all().filter(({ className }) => servers.size === 0 || servers.has(className));
      return fitting.map(({ named }) => named);
    };
    out.refer(node, choices, () =>
      [processes.get(node.text)?.named ?? scope.classes.find(({ name }) => name === node.text) ?? []].flat(),
    );
  }

  #description(key: "interface" | "component", node: NameNode): void {
    const { out, view, scope } = this.#around;
    const kind = key === "interface" ? "package" : "component";
    const used = (name: string): Named | undefined => {
      const found = scope.descriptions.find(
        (it) => it.name === name && (it.kind === "package") === (kind === "package"),
      );
      return found && namedDescription(found);
    };
    const names = (): Set<string | undefined> =>
      new Set(this.#narrowed(key).map(({ endpoint: it }) => (key === "interface" ? it.interface.name : it.provider)));
    out.refer(
      node,
      () => [...names()].flatMap((name) => (name === undefined ? [] : (used(name) ?? { kind, name }))),
      () => [used(node.text) ?? describedAs(view, key === "interface" ? "idl" : "cdl", node)],
    );
  }
}

function fullPathOf({ path, method }: Call): Named[] {
  return method === undefined ? [...path] : [...path, namedMethod(method)];
}
