import { type Field, type Package, type Type, typeName } from "../../spec/model.js";
import { docComment, memberName, stringLiteral } from "../escape.js";
import type { Code } from "../generated-file.js";
import type { TransportFile } from "./context.js";

function typeExpression(file: TransportFile, type: Type): string {
  switch (type.kind) {
    case "integer":
      return type.bits === 64 ? "bigint" : "number";
    case "handle":
      return file.runtimeType("Handle");
    case "string":
      return "string";
    case "bytes":
      return file.global("Uint8Array");
    case "array":
    case "sequence": {
      const element = typeExpression(file, type.element);
      return `readonly ${element.startsWith("readonly ") ? `(${element})` : element}[]`;
    }
    default:
      return file.refer(type, "name");
  }
}

/** The IDL's comment, and the IDL type where TypeScript's does not show its range or bound. */
function documented({ doc }: Pick<Field, "doc">, type: Type): string[] {
  const spelling = "packageName" in type || type.kind === "handle" ? undefined : `\`${typeName(type)}\``;
  return docComment(doc === undefined || spelling === undefined ? (doc ?? spelling) : `${doc}\n\n${spelling}`);
}

export function fieldsInterface(file: TransportFile, name: string, fields: readonly Field[]): Code {
  const members = fields.flatMap((field) => [
    ...documented(field, field.type),
    `${memberName(field.name)}: ${typeExpression(file, field.type)};`,
  ]);
  return [`export interface ${name} {`, members, "}"];
}

export function printDefinitions(file: TransportFile, { definitions }: Package): void {
  for (const member of definitions.values()) {
    const name = file.refer(member, "name");
    if (member.kind === "constant") {
      file.print([
        ...docComment(member.doc),
        `export const ${name} = ${member.value}${member.type.bits === 64 ? "n" : ""};`,
      ]);
    } else if (member.kind === "alias") {
      file.print([
        ...documented(member, member.target),
        `export type ${name} = ${typeExpression(file, member.target)};`,
      ]);
    } else if (member.kind === "struct") {
      file.print([...docComment(member.doc), ...fieldsInterface(file, name, member.fields)]);
    } else {
      const variants = member.fields.flatMap((field, index) => [
        ...documented(field, field.type),
        `| { kind: ${stringLiteral(field.name)}; value: ${typeExpression(file, field.type)} }${index === member.fields.length - 1 ? ";" : ""}`,
      ]);
      file.print([...docComment(member.doc), `export type ${name} =`, variants]);
    }
  }
}
