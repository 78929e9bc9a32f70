// What the checked model says of each name in IDL, CDL and EDL.
import { pathSpan } from "../../diagnostics/span.js";
import type { DescriptionKind } from "../../source/file-kind.js";
import { type Container, type Declared, type Field, type Method, type Package, typeName } from "../../spec/model.js";
import type { PackageMember } from "../../spec/scope.js";
import type { SpecKind } from "../../spec/specs.js";
import type { NameNode } from "../../syntax/ast.js";
import type { Mentions, Named, NameKind, View } from "./named.js";

const kinds = { idl: "package", cdl: "component", edl: "class", psl: "include" } as const;
const directions = { request: "in", response: "out", error: "error" } as const;
const variants = ["request", "response", "error"] as const;

function named(kind: NameKind, { name, span, doc }: Declared, signature: string, ...facts: string[]): Named {
  return { kind, name, span, doc, signature, facts: () => facts };
}

export function namedDescription(description: Package | Container): Named {
  const { kind, name } = description;
  return named(kind, description, `${kind === "class" ? "task class" : kind} ${name}`);
}

export function namedMember(kind: "endpoint" | "instance", member: Declared, type: string): Named {
  return named(kind, member, `${member.name} : ${type}`);
}

export function namedField(kind: "field" | "parameter", field: Field): Named {
  const { name, type, offset } = field;
  return named(kind, field, `${typeName(type)} ${name}`, `Offset ${offset}, size ${type.layout.size}.`);
}

export function namedDefinition(member: PackageMember): Named {
  const { name } = member;
  if (member.kind === "constant") {
    const { type, value } = member;
    const inHex = value > 9n ? [`In hexadecimal, \`0x${value.toString(16).toUpperCase()}\`.`] : [];
    return named("constant", member, `const ${type.name} ${name} = ${value}`, ...inHex);
  }
  const signature =
    member.kind === "alias"
      ? `typedef ${typeName(member.target)} ${name}`
      : `${member.kind} ${name} {\n${member.fields.map((it) => `    ${typeName(it.type)} ${it.name};\n`).join("")}}`;
  return named("type", member, signature, `Size ${member.layout.size}, alignment ${member.layout.alignment}.`);
}

const methods = new WeakMap<Method, Named>();

export function namedMethod(method: Method): Named {
  const known = methods.get(method) ?? describeMethod(method);
  methods.set(method, known);
  return known;
}

function describeMethod(method: Method): Named {
  const parameters = variants.flatMap((variant) =>
    method[variant].parameters.map(({ type, name }) => `${directions[variant]} ${typeName(type)} ${name}`),
  );
  const layout = (): string[] =>
    variants.flatMap((variant) => {
      const { parameters: fields, size, arena, handles } = method[variant];
      if (variant === "error" && fields.length === 0) return [];
      const sizes = [
        `${size} bytes`,
        arena > 0n ? `arena up to ${arena}` : [],
        handles > 0 ? `handles: ${handles}` : [],
      ];
      const offsets = fields.map(({ name, offset }) => `\`${name}\` at ${offset}`);
      return `- ${variant}: ${[...sizes.flat(), ...offsets].join(", ")}`;
    });
  const signature = `${method.name}(${parameters.join(", ")})`;
  return { ...named("method", method, signature), method, facts: () => [`MID ${method.mid}`, layout().join("\n")] };
}

/** The names of all the files of one kind that can be reached from a view's. */
export function knownDescriptions({ specs, path }: View, kind: DescriptionKind): Named[] {
  const names = specs.opaque.knownNames({ kind, from: path, name: "", span: pathSpan(path) });
  return [...new Set(names)].map((name) => ({ kind: kinds[kind], name }));
}

export function findDescription(view: View, kind: SpecKind, { text, span }: NameNode): Package | Container | undefined {
  const path = view.specs.workspace.finder.find({ kind, name: text, from: view.path, span });
  return path === undefined ? undefined : view.specs.load(kind, path);
}

/** What a name leads to through the search for files. One that leads to none is opaque, or a fault. */
export function describedAs(view: View, kind: DescriptionKind, node: NameNode): Named {
  const { text: name, span } = node;
  if (kind === "psl") {
    const path = view.specs.workspace.finder.find({ kind, name, from: view.path, span });
    return { kind: "include", name, span: path === undefined ? undefined : pathSpan(path) };
  }
  const found = findDescription(view, kind, node);
  return found === undefined ? { kind: kinds[kind], name } : namedDescription(found);
}

export function referToDescription(out: Mentions, view: View, kind: SpecKind, node: NameNode): void {
  out.refer(
    node,
    () => knownDescriptions(view, kind),
    () => [describedAs(view, kind, node)],
  );
}
