import { cover } from "../../diagnostics/span.js";
import type { Package } from "../../spec/model.js";
import type { NameNode } from "../../syntax/ast.js";
import type { CallNode, DictionaryNode, ExpressionNode } from "../../syntax/psl/ast.js";
import { namedDefinition } from "./descriptions.js";
import type { Role } from "./model-methods.js";
import { builtIn, type Named, partsOf } from "./named.js";
import type { KnownObject } from "./objects.js";
import type { Selection, Surroundings } from "./selectors.js";
import { nameIn, type Shape, type Slot } from "./shapes.js";
import { referToMember } from "./specs.js";

type AccessNode = Extract<ExpressionNode, { kind: "access" }>;

export interface Context {
  /** Undefined where there is no event to read. */
  readonly selection?: Selection | undefined;
  /** Methods may be called here: it is no test case and no configuration. */
  readonly canCall?: boolean;
  /** The packages whose constants can be named, which only goals may do. */
  readonly packages?: readonly Package[];
}

/** The objects whose methods need no object name. */
const unqualified = ["base", "struct"];

/** Indexes PSL's expressions. */
export class ExpressionIndexer {
  readonly #around: Surroundings;
  readonly #context: Context;

  constructor(around: Surroundings, context: Context = {}) {
    this.#around = around;
    this.#context = context;
  }

  /** `role` is that of a call here. */
  add(node: ExpressionNode, shape: Shape = {}, role: Role = "expression"): void {
    const { out } = this.#around;
    const { texts } = shape;
    switch (node.kind) {
      case "text":
      case "name": {
        const name = nameIn(node);
        if (name && texts) out.refer(name, () => texts);
        else if (node.kind === "name") out.refer(node, () => this.#values(role));
        return;
      }
      case "list":
        return node.items.forEach((item) => this.add(item, shape));
      case "dictionary":
        return this.#dictionary(node, shape);
      case "unary":
        return this.add(node.operand);
      case "chain":
        return [node.first, ...node.rest.map(({ operand }) => operand)].forEach((it) => this.add(it));
      case "access":
        return this.#access(node, role);
      case "call":
        return void this.call(node, role);
      default:
    }
  }

  /** `extras` are more choices for its first word. */
  call({ callee, argument }: CallNode, role: Role, extras: readonly Named[] = []): KnownObject | undefined {
    const [first = callee, second] = partsOf(callee);
    const { out, scope } = this.#around;
    const name = (second ?? first).text;
    const owners = (second ? [first.text] : unqualified).flatMap((it) => scope.objects.get(it) ?? []);
    const methods = owners.flatMap((it) => it.methods);
    const method = methods.find(({ named }) => named.name === name);
    const starts = (): Named[] => [...this.#callStarts(role), ...extras];
    const meant = (): Named[] => (method ? [method.named] : []);
    if (second === undefined) {
      out.refer(first, starts, meant);
    } else {
      out.refer(first, starts, () => owners.map(({ named }) => named));
      out.refer(second, () => methods.flatMap((it) => (it.role === role ? it.named : [])), meant);
    }
    this.add(argument, method?.argument);
    return owners[0];
  }

  #callStarts(role: Role): Named[] {
    return [...this.#around.scope.objects.values()].flatMap(({ named, methods }) => {
      const fitting = methods.flatMap((it) => (it.role === role ? it.named : []));
      return fitting.length === 0 ? [] : unqualified.includes(named.name) ? [named, ...fitting] : named;
    });
  }

  #values(role: Role): Named[] {
    if (role === "choice") return this.#callStarts(role);
    const { selection, canCall = false, packages = [] } = this.#context;
    const ofEvent = selection ? ["message", "src_sid", ...(selection.event === "security" ? [] : ["dst_sid"])] : [];
    const definitions = packages.flatMap((it) => [...it.definitions.values()]);
    return [
      ...[...this.#around.processes.values()].map(({ named }) => named),
      ...builtIn("variable", ofEvent),
      ...definitions.filter(({ kind }) => kind === "constant").map(namedDefinition),
      ...(canCall ? [...this.#callStarts(role), ...builtIn("keyword", ["true", "false"])] : []),
    ];
  }

  #dictionary({ entries }: DictionaryNode, shape: Shape): void {
    const given = new Set(entries.map(({ key }) => nameIn(key)?.text));
    const slots = shape.slots?.() ?? [];
    for (const { key, value } of entries) {
      const name = nameIn(key);
      const free = (): Slot[] => slots.filter(({ named }) => named.name === name?.text || !given.has(named.name));
      if (name !== undefined) this.#around.out.refer(name, () => free().map(({ named }) => named));
      this.add(value, slots.find(({ named }) => named.name === name?.text)?.shape ?? shape.others);
    }
  }

  #access({ target, steps }: AccessNode, role: Role): void {
    const { out, scope } = this.#around;
    const { selection, packages = [] } = this.#context;
    const root = target.kind === "name" ? target : undefined;
    const names = steps.flatMap((step) => (step.kind === "field" ? step.name : []));
    const last = names.at(-1);
    if (root && last && root.text !== "message" && names.length === steps.length) {
      const dotted: NameNode = {
        text: [root, ...names].map(({ text }) => text).join("."),
        span: cover(root.span, last.span),
      };
      // A call that has no argument yet, or a constant with its package.
      const argument = { kind: "unit", span: last.span } as const;
      if (scope.objects.has(root.text)) this.call({ kind: "call", callee: dotted, argument, span: dotted.span }, role);
      else referToMember(out, dotted, "constant", { packages: () => packages });
      return;
    }
    this.add(target);
    let slots = (): readonly Slot[] => (root?.text === "message" ? (selection?.message.slots?.() ?? []) : []);
    for (const step of steps) {
      if (step.kind === "index") {
        this.add(step.index);
        continue;
      }
      const outer = slots();
      out.refer(step.name, () => outer.map(({ named }) => named));
      slots = () => outer.flatMap(({ named, shape }) => (named.name === step.name.text ? (shape.slots?.() ?? []) : []));
    }
  }
}
