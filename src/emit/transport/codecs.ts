import { type CompositeType, type Field, type Message, type Type, underlying } from "../../spec/model.js";
import { propertyKey, stringLiteral } from "../escape.js";
import { type Code, enclosed } from "../generated-file.js";
import type { TransportFile } from "./context.js";

function offsetFrom(base: string | undefined, offset: number): string {
  return base === undefined ? String(offset) : offset === 0 ? base : `${base} + ${offset}`;
}

function readExpression(file: TransportFile, declared: Type, at: string): string {
  const type = underlying(declared);
  switch (type.kind) {
    case "integer":
      return `r.${type.name.toLowerCase()}(${at})`;
    case "handle":
      return `r.handle(${at})`;
    case "string":
    case "bytes":
      return `r.${type.kind}(${at}, ${type.bound})`;
    case "array":
    case "sequence": {
      const element = underlying(type.element);
      const read =
        "fields" in element ? file.refer(element, "read") : `(r, at) => ${readExpression(file, element, "at")}`;
      return `r.${type.kind}(${at}, ${type.bound}, ${elementLayout(type.kind, element)}, ${read})`;
    }
    default:
      return `${file.refer(type, "read")}(r, ${at})`;
  }
}

function writeExpression(file: TransportFile, declared: Type, at: string, value: string, name: string): string {
  const type = underlying(declared);
  const common = `${at}, ${value}, ${stringLiteral(name)}`;
  switch (type.kind) {
    case "integer":
      return `w.${type.name.toLowerCase()}(${common})`;
    case "handle":
      return `w.handle(${common})`;
    case "string":
    case "bytes":
      return `w.${type.kind}(${common}, ${type.bound})`;
    case "array":
    case "sequence": {
      const element = underlying(type.element);
      const write =
        "fields" in element
          ? file.refer(element, "write")
          : `(w, at, item) => ${writeExpression(file, element, "at", "item", "")}`;
      return `w.${type.kind}(${common}, ${type.bound}, ${elementLayout(type.kind, type.element)}, ${write})`;
    }
    default:
      return `w.composite(${common}, ${file.refer(type, "write")})`;
  }
}

function elementLayout(kind: "array" | "sequence", { layout }: Type): string {
  return kind === "array" ? String(layout.size) : `${layout.size}, ${layout.alignment}`;
}

function readFields(file: TransportFile, fields: readonly Field[], base?: string): Code {
  const entries = fields.map(
    ({ name, type, offset }) => `${propertyKey(name)}: ${readExpression(file, type, offsetFrom(base, offset))}`,
  );
  return enclosed("return {", entries, "};");
}

function writeFields(file: TransportFile, fields: readonly Field[], base?: string): string[] {
  return fields.map(
    ({ name, type, offset }) => `${writeExpression(file, type, offsetFrom(base, offset), `value.${name}`, name)};`,
  );
}

function readUnion(file: TransportFile, members: readonly Field[]): Code {
  const cases = members.flatMap(({ name, type, offset }, tag) => [
    tag === members.length - 1 ? "default:" : `case ${tag}:`,
    [`return { kind: ${stringLiteral(name)}, value: ${readExpression(file, type, `at + ${offset}`)} };`],
  ]);
  return [`switch (r.tag(at, ${members.length})) {`, cases, "}"];
}

function writeUnion(file: TransportFile, members: readonly Field[]): Code {
  const cases = members.flatMap(({ name, type, offset }, tag) => [
    `case ${stringLiteral(name)}:`,
    [`w.uint32(at, ${tag}, "kind");`, `return ${writeExpression(file, type, `at + ${offset}`, "value.value", name)};`],
  ]);
  return ["switch (value.kind) {", [...cases, "default:", ["return w.unknownMember(value);"]], "}"];
}

export function printCompositeCodec(file: TransportFile, type: CompositeType): void {
  const { fields, kind } = type;
  const name = file.refer(type, "name");
  file.print([
    `export function ${file.refer(type, "read")}(r: ${file.runtimeType("Reader")}, at: number): ${name} {`,
    kind === "struct" ? readFields(file, fields, "at") : readUnion(file, fields),
    "}",
    "",
    `export function ${file.refer(type, "write")}(w: ${file.runtimeType("Writer")}, at: number, value: ${name}): void {`,
    ["w.expectObject(value);"],
    kind === "struct" ? writeFields(file, fields, "at") : writeUnion(file, fields),
    "}",
  ]);
}

/** A constant with the same name as the message's type. */
export function messageCodec(file: TransportFile, name: string, message: Message, mid: number, isError: boolean): Code {
  const { wire } = file;
  const { parameters, size, handles } = message;
  if (parameters.length === 0) {
    return [`export const ${name}: ${file.runtimeType("Codec")}<undefined> = ${wire}.emptyCodec(${mid}, ${isError});`];
  }
  const arena = Math.min(Number(message.arena), Number.MAX_SAFE_INTEGER);
  return [
    `export const ${name}: ${file.runtimeType("Codec")}<${name}> = {`,
    [
      `header: { mid: ${mid}, size: ${size}, arena: ${arena}, handles: ${handles}, isError: ${isError} },`,
      "encode(value, riid = 0) {",
      [`const w = ${wire}.begin(${name}.header, riid, value);`, ...writeFields(file, parameters), "return w.finish();"],
      "},",
      "decode(message) {",
      [`const r = ${wire}.open(message, ${name}.header);`, ...readFields(file, parameters)],
      "},",
    ],
    "};",
  ];
}
