import type { Json } from "../source/json.js";
import { type Endpoint, surfaceOf } from "./endpoints.js";
import { type Container, type Field, type Message, type Package, typeName } from "./model.js";
import type { PackageMember } from "./scope.js";

type Data = Json<bigint>;

/** The resolved model of a description, as JSON text. Integers are exact, so some may pass 2^53. */
export function describe(description: Package | Container): string {
  return `${stringify(description.kind === "package" ? describePackage(description) : describeContainer(description))}\n`;
}

function describePackage({ kind, name, uses, definitions, interface: served }: Package): Data {
  const members = [...definitions.values()];
  return {
    kind,
    name,
    imports: uses.map((it) => it.name),
    constants: members.filter((it) => it.kind === "constant").map(describeMember),
    types: members.filter((it) => it.kind !== "constant").map(describeMember),
    methods: (served?.methods ?? []).map((method) => ({
      name: method.name,
      mid: method.mid,
      request: describeMessage(method.request),
      response: describeMessage(method.response),
      error: describeMessage(method.error),
    })),
  };
}

function describeMember(member: PackageMember): Data {
  const { kind, name } = member;
  if (kind === "constant") return { name, type: member.type.name, value: member.value };
  const { size, alignment, arena, handles } = member.layout;
  const parts = kind === "alias" ? { type: typeName(member.target) } : describeFields(member.fields);
  return { name, kind, size, alignment, arena: arena?.[0] ?? 0, handles, ...parts };
}

function describeMessage({ size, arena, handles, parameters }: Message): Data {
  return { size, arena, handles, ...describeFields(parameters) };
}

function describeFields(fields: readonly Field[]): Record<string, Data> {
  return {
    offsets: Object.fromEntries(fields.map(({ name, offset }) => [name, offset])),
    types: Object.fromEntries(fields.map(({ name, type }) => [name, typeName(type)])),
  };
}

function describeContainer(container: Container): Data {
  const { endpoints, security, opaqueParts } = surfaceOf(container);
  const describeEndpoint = ({ name, riid, interface: served, provider }: Endpoint): Data => {
    return { name, riid: riid ?? null, interface: served.name, provider: provider ?? null };
  };
  return {
    kind: container.kind,
    name: container.name,
    endpoints: endpoints.map(describeEndpoint),
    security: security.map(describeEndpoint),
    components: container.instances.map(({ name, component }) => ({ name, component: component.name })),
    opaque: opaqueParts.map((part) => part.name),
  };
}

/** `JSON.stringify` cannot write a bigint as a number. */
function stringify(value: Data, indent = ""): string {
  if (value === null || typeof value !== "object")
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const items = Object.entries(value).map(
    ([key, item = null]) => (isList ? "" : `${JSON.stringify(key)}: `) + stringify(item, inner),
  );
  const body = items.length === 0 ? "" : `\n${inner}${items.join(`,\n${inner}`)}\n${indent}`;
  return isList ? `[${body}]` : `{${body}}`;
}
