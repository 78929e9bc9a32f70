// The mentions in IDL, CDL and EDL.
import { Reporter } from "../../diagnostics/reporter.js";
import { cover } from "../../diagnostics/span.js";
import { type Field, type Package, withAllUsed } from "../../spec/model.js";
import { builtInTypeNames, ImportedScope, isNamed } from "../../spec/scope.js";
import type { NameNode } from "../../syntax/ast.js";
import type { ContainerDeclaration } from "../../syntax/container/ast.js";
import type { FieldNode, IdlDeclaration, IdlExpression, MethodNode, TypeNode } from "../../syntax/idl/ast.js";
import { namedDefinition, namedDescription, namedField, namedMethod, referToDescription } from "./descriptions.js";
import { builtIn, type Mentions, type Named, partsOf, type View } from "./named.js";

const builtInTypes = builtIn("type", [...builtInTypeNames, "string", "bytes", "array", "sequence"]);

export function indexContainer(out: Mentions, view: View, declarations: readonly ContainerDeclaration[]): void {
  for (const node of declarations) {
    if (node.kind === "security") {
      referToDescription(out, view, "idl", node.name);
    } else if ("members" in node) {
      const isEndpoint = node.kind === "endpoints";
      for (const { name, type, doc } of node.members) {
        out.declare(name, {
          kind: isEndpoint ? "endpoint" : "instance",
          doc,
          signature: `${name.text} : ${type.text}`,
        });
        referToDescription(out, view, isEndpoint ? "idl" : "cdl", type);
      }
    } else {
      const signature = `${node.kind === "class" ? "task class" : node.kind} ${node.name.text}`;
      out.declare(node.name, { kind: node.kind, doc: node.doc, signature });
    }
  }
}

export function indexPackage(out: Mentions, view: View, declarations: readonly IdlDeclaration[]): void {
  const own = view.specs.load("idl", view.path);
  if (own !== undefined) new PackageIndexer(out, view, own).add(declarations);
}

/** A name that may be qualified by a package, in full or by the last part of its name. */
export function referToMember(out: Mentions, node: NameNode, kind: "type" | "constant", scope: MemberScope): void {
  const parts = partsOf(node);
  const [first, last, beforeLast] = [parts[0], parts.at(-1) ?? node, parts.at(-2)];
  const qualifier = node.text.slice(0, Math.max(0, node.text.lastIndexOf(".")));
  const owners = (): Package[] => scope.packages().filter(({ name }) => qualifier === "" || isNamed(name, qualifier));
  if (first !== undefined && beforeLast !== undefined) {
    out.refer(
      { text: qualifier, span: cover(first.span, beforeLast.span) },
      () => scope.packages().map(namedDescription),
      () => owners().map(namedDescription),
    );
  }
  const choices = (): Named[] => [
    ...owners().flatMap(({ definitions }) => [...definitions.values()].map(namedDefinition)),
    ...(qualifier === "" ? builtInTypes : []),
  ];
  const fitting = (): Named[] => choices().filter((it) => it.kind === kind);
  out.refer(last, fitting, () => {
    const found = scope.find?.(node, qualifier);
    return found === undefined ? fitting().filter(({ name }) => name === last.text) : [found];
  });
}

interface MemberScope {
  readonly packages: () => readonly Package[];
  /** Chooses among the packages that have a name. */
  readonly find?: (node: NameNode, qualifier: string) => Named | undefined;
}

class PackageIndexer {
  readonly #out: Mentions;
  readonly #view: View;
  readonly #own: Package;
  readonly #scope: MemberScope;

  constructor(out: Mentions, view: View, own: Package) {
    this.#out = out;
    this.#view = view;
    this.#own = own;
    const surroundings = { imports: own.uses, opaqueImport: undefined, mayBeLost: () => true };
    const imported = new ImportedScope(surroundings, new Reporter());
    this.#scope = {
      packages: () => withAllUsed([own]).filter((it) => it.kind === "package"),
      find(node, qualifier) {
        const name = node.text.slice(node.text.lastIndexOf(".") + 1);
        const isLocal = qualifier === "" || isNamed(own.name, qualifier);
        const found = (isLocal ? own.definitions.get(name) : undefined) ?? imported.find(node);
        return found && namedDefinition(found);
      },
    };
  }

  add(declarations: readonly IdlDeclaration[]): void {
    for (const node of declarations) {
      if (node.kind === "package") {
        this.#out.declare(node.name, namedDescription(this.#own));
      } else if (node.kind === "import") {
        referToDescription(this.#out, this.#view, "idl", node.name);
      } else if (node.kind === "interface") {
        for (const method of node.methods) this.#method(method);
      } else {
        const checked = this.#own.definitions.get(node.name.text);
        const kind = node.kind === "const" ? "constant" : "type";
        this.#out.declare(node.name, checked ? namedDefinition(checked) : { kind });
        if ("type" in node) this.#type(node.type);
        if (node.kind === "const") this.#expression(node.value);
        const fields = checked && "fields" in checked ? checked.fields : [];
        if ("fields" in node) for (const field of node.fields) this.#field("field", field, fields);
      }
    }
  }

  #method({ name, parameters }: MethodNode): void {
    const checked = this.#own.interface?.methods?.find((it) => it.name === name.text);
    this.#out.declare(name, checked ? namedMethod(checked) : { kind: "method" });
    for (const node of parameters) {
      const message = checked?.[({ in: "request", out: "response", error: "error" } as const)[node.direction]];
      this.#field("parameter", node, message?.parameters ?? []);
    }
  }

  #field(kind: "field" | "parameter", { name, type }: FieldNode, checked: readonly Field[]): void {
    const field = checked.find((it) => it.name === name.text);
    this.#type(type);
    this.#out.declare(name, field ? namedField(kind, field) : { kind });
  }

  #type(node: TypeNode): void {
    if (node.kind === "named") return referToMember(this.#out, node.name, "type", this.#scope);
    if ("element" in node) this.#type(node.element);
    this.#expression(node.bound);
  }

  #expression(node: IdlExpression): void {
    if (node.kind === "constant") referToMember(this.#out, node.name, "constant", this.#scope);
    else if (node.kind === "unary") this.#expression(node.operand);
    else if (node.kind === "chain")
      for (const it of [node.first, ...node.rest.map((link) => link.operand)]) this.#expression(it);
  }
}
