import type { Reporter } from "../diagnostics/reporter.js";
import { placeOf, type Span } from "../diagnostics/span.js";
import { maxConstantSize } from "../runtime/wire/header.js";
import { limits } from "../source/limits.js";
import type { NameNode } from "../syntax/ast.js";
import type { CompositeNode, ConstantNode, DefinitionNode, IdlExpression, TypeNode } from "../syntax/idl/ast.js";
import { evaluate } from "./arithmetic.js";
import { fits, integers, integersByName } from "./integers.js";
import { bufferType, collectionType, handleType, isHandleArray, placeStruct, placeUnion } from "./layout.js";
import { type Definition, lastPart, type Type, typeName, underlying } from "./model.js";
import { withoutDuplicates } from "./naming.js";
import { builtInTypeNames, type ImportedScope, isNamed, type PackageMember } from "./scope.js";

/** Stands in for a type that could not be resolved, so that checking can go on. */
const standIn = { ...integers.UInt8 };
const maxBound = 0xffffffff;

/** Resolves one package's constants and types, each when it is first needed, so that their order is free. */
export class Definitions {
  readonly reporter: Reporter;
  readonly #packageName: string;
  readonly #imported: ImportedScope;
  readonly #nodes = new Map<string, DefinitionNode>();
  readonly #localNames = { type: new Array<string>(), constant: new Array<string>() };
  /** Undefined for a constant whose fault was reported. */
  readonly #resolved = new Map<string, PackageMember | undefined>();
  readonly #open = new Set<string>();
  readonly #usedEarly = new Set<string>();
  #depth = 0;

  constructor(packageName: string, nodes: readonly DefinitionNode[], imported: ImportedScope, reporter: Reporter) {
    this.#packageName = packageName;
    this.#imported = imported;
    this.reporter = reporter;
    for (const node of withoutDuplicates("definition", nodes, reporter)) {
      const { text: name, span } = node.name;
      if (builtInTypeNames.includes(name)) reporter.report("reserved-name", span, { name });
      this.#nodes.set(name, node);
      this.#localNames[node.kind === "const" ? "constant" : "type"].push(name);
    }
  }

  /** Every sound definition, in the order of the file. */
  all(): Map<string, PackageMember> {
    const members = [...this.#nodes.values()].map((node) => this.#resolve(node, node.name.span));
    return new Map(members.flatMap((member) => (member === undefined ? [] : [[member.name, member]])));
  }

  typeOf(node: TypeNode): Type {
    return this.#descend(node.span, () => this.#withinLimits(this.#buildType(node), node.span)) ?? standIn;
  }

  valueOf(node: IdlExpression): bigint | undefined {
    if (node.kind !== "constant") return this.#descend(node.span, () => evaluate(node, this));
    const member = this.#lookUp(node.name, "constant");
    return member?.kind === "constant" ? member.value : undefined;
  }

  #buildType(node: TypeNode): Type | undefined {
    if (node.kind === "named") {
      const { text } = node.name;
      const type = text === "Handle" ? handleType : (integersByName.get(text) ?? this.#lookUp(node.name, "type"));
      return type?.kind === "constant" ? undefined : type;
    }
    if (!("element" in node)) return bufferType(node.kind, this.#boundOf(node.bound));
    const element = this.typeOf(node.element);
    const misplaced = node.kind === "sequence" ? element.layout.handles > 0 : isHandleArray(element);
    if (misplaced) {
      const where = node.kind === "sequence" ? "a sequence" : "an array inside another array";
      this.reporter.report("misplaced-handle", node.element.span, { where });
    }
    return collectionType(node.kind, misplaced ? standIn : element, this.#boundOf(node.bound));
  }

  #boundOf(node: IdlExpression): number {
    const value = this.valueOf(node) ?? 1n;
    if (value >= 1n && value <= maxBound) return Number(value);
    this.reporter.report("bad-bound", node.span, { value: String(value), most: maxBound });
    return 1;
  }

  #lookUp(name: NameNode, wanted: "type" | "constant"): PackageMember | undefined {
    const plain = lastPart(name.text);
    const isLocal = plain === name.text || isNamed(this.#packageName, name.text.slice(0, -plain.length - 1));
    const node = isLocal ? this.#nodes.get(plain) : undefined;
    const errors = this.reporter.errorReports;
    const member = node === undefined ? this.#imported.find(name) : this.#resolve(node, name.span);
    if (member === undefined) {
      if (node === undefined) this.#imported.explainMissing(wanted, name, this.#localNames[wanted]);
    } else if ((member.kind === "constant") !== (wanted === "constant")) {
      this.reporter.report("wrong-kind-of-name", name.span, { name: name.text, wanted });
    } else if (node !== undefined && wanted === "type" && this.reporter.errorReports === errors) {
      this.#checkOrder(name, node.name);
    }
    return member;
  }

  #checkOrder(use: NameNode, { text: name, span }: NameNode): void {
    if (use.span.start > span.start || this.#usedEarly.has(name)) return;
    this.#usedEarly.add(name);
    this.reporter.report("type-before-definition", use.span, { name, place: placeOf(span) });
  }

  #resolve(node: DefinitionNode, use: Span): PackageMember | undefined {
    const { text: name, span } = node.name;
    if (this.#resolved.has(name)) return this.#resolved.get(name);
    if (this.#open.has(name)) {
      const open = [...this.#open];
      this.reporter.report("definition-cycle", use, { cycle: [...open.slice(open.indexOf(name)), name] });
      return undefined;
    }
    this.#open.add(name);
    const definition = { name, span, doc: node.doc, packageName: this.#packageName };
    const member = this.#descend(use, () => this.#define(node, definition));
    this.#open.delete(name);
    this.#resolved.set(name, member);
    return member;
  }

  #define(node: DefinitionNode, definition: Definition): PackageMember | undefined {
    if (node.kind === "const") return this.#defineConstant(node, definition);
    if (node.kind !== "typedef") return this.#withinLimits(this.#defineComposite(node, definition), definition.span);
    const target = this.typeOf(node.type);
    return { kind: "alias", ...definition, target, layout: { ...target.layout, depth: target.layout.depth + 1 } };
  }

  #defineConstant(node: ConstantNode, definition: Definition): PackageMember | undefined {
    const errors = this.reporter.errorReports;
    const declared = this.typeOf(node.type);
    const type = underlying(declared);
    const value = this.valueOf(node.value);
    if (value === undefined || this.reporter.errorReports > errors) return undefined;
    if (type.kind !== "integer") {
      this.reporter.report("constant-type", node.type.span, { type: typeName(declared) });
    } else if (type === standIn || fits(value, type)) {
      return { kind: "constant", ...definition, type, value };
    } else {
      this.reporter.report("integer-overflow", node.value.span, { value: String(value), type: `\`${type.name}\`` });
    }
    return undefined;
  }

  #defineComposite({ kind, fields: nodes }: CompositeNode, definition: Definition): PackageMember & Type {
    if (nodes.length === 0) this.reporter.report("empty-type", definition.span, { what: kind, name: definition.name });
    const fields = withoutDuplicates("field", nodes, this.reporter).map(({ name, doc, type: node }) => {
      const type = this.typeOf(node);
      if (kind === "union" ? type.layout.handles > 0 : isHandleArray(type)) {
        const where = kind === "union" ? "a union" : "an array inside a structure";
        this.reporter.report("misplaced-handle", node.span, { where });
      }
      return { name: name.text, span: name.span, doc, type };
    });
    return { kind, ...definition, ...(kind === "struct" ? placeStruct(fields) : placeUnion(fields)) };
  }

  #withinLimits<T extends Type>(type: T | undefined, span: Span): T | undefined {
    if (type === undefined) return undefined;
    const { size, depth } = type.layout;
    if (size > maxConstantSize) {
      this.reporter.report("message-too-large", span, { what: `\`${typeName(type)}\``, size, limit: maxConstantSize });
    } else if (depth > limits.depth) {
      this.reporter.report("limit-exceeded", span, { what: "the nesting of types", limit: limits.depth });
    } else {
      return type;
    }
    return undefined;
  }

  #descend<T>(span: Span, resolve: () => T | undefined): T | undefined {
    if (this.#depth >= limits.depth) {
      this.reporter.report("limit-exceeded", span, {
        what: "the chain of definitions used before they are made",
        limit: limits.depth,
      });
      return undefined;
    }
    this.#depth++;
    const result = resolve();
    this.#depth--;
    return result;
  }
}
