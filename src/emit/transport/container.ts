import { surfaceOf } from "../../spec/endpoints.js";
import { type Container, type Declared, type Interface, lastPart, type Package } from "../../spec/model.js";
import { docComment, lineComment, memberName, propertyKey, stringLiteral } from "../escape.js";
import { type Code, enclosed } from "../generated-file.js";
import { capitalized } from "../names.js";
import type { TransportFile } from "./context.js";
import { wants } from "./options.js";
import { methodKey, type Symbols, symbolsOf } from "./symbols.js";

/** An endpoint or a component instance, with its block of RIIDs. */
interface Member extends Declared {
  readonly first: number;
  readonly count: number;
  /** Undefined when it is opaque. */
  readonly description: Package | Container | undefined;
}

type Exported = keyof Pick<Symbols, "proxy" | "createProxy" | "implementation" | "createDispatcher">;

export function printContainer(
  file: TransportFile,
  container: Container,
  packages: ReadonlyMap<Interface, Package>,
): void {
  const stem = capitalized(lastPart(container.name));
  const riids = file.names.allot("riids");
  const security = { type: file.names.allot(`${stem}Security`), create: file.names.allot(`create${stem}Security`) };
  const members = membersOf(container, packages);

  file.print(lineComment(container.doc));
  if (container.uses.length > 0)
    file.print(
      enclosed(
        "export {",
        container.uses.map((it) => namespaceOf(file, it)),
        "};",
      ),
    );
  if (wants(file.options, "messages")) {
    const entries = surfaceOf(container).endpoints.map(({ name, riid = 0 }) => `${propertyKey(name)}: ${riid}`);
    file.print([
      ...docComment("The RIID of each endpoint, by its qualified name."),
      ...enclosed(`export const ${riids} = {`, entries, "} as const;"),
    ]);
  }
  if (wants(file.options, "client")) printProxy(file, container, members, riids);
  if (wants(file.options, "client") && container.kind === "class") printSecurity(file, container, packages, security);
  if (wants(file.options, "server")) printDispatcher(file, members);
}

function membersOf({ endpoints, instances }: Container, packages: ReadonlyMap<Interface, Package>): Member[] {
  let next = 0;
  return [
    ...endpoints.map((it) => ({ ...it, count: 1, description: packages.get(it.interface) })),
    ...instances.map((it) => ({
      ...it,
      count: it.component.counts.endpoints,
      description: it.component.opaque ? undefined : it.component,
    })),
  ].map((member) => ({ ...member, first: (next += member.count) - member.count }));
}

function namespaceOf(file: TransportFile, description: Package | Container): string {
  return file.importNamespace(file.moduleOf(description), capitalized(lastPart(description.name)));
}

function refer(file: TransportFile, description: Package | Container, what: Exported): string {
  return `${namespaceOf(file, description)}.${symbolsOf(description)[what]}`;
}

function riidOf({ first }: Member): string {
  return first === 0 ? "first" : `first + ${first}`;
}

function membersType(file: TransportFile, members: readonly Member[], what: "proxy" | "implementation"): Code {
  const lines = members.flatMap(({ name, doc, description }) =>
    description === undefined
      ? lineComment(`\`${name}\` is left out: its description is in the SDK.`)
      : [...docComment(doc), `readonly ${memberName(name)}: ${refer(file, description, what)};`],
  );
  const opening = `export interface ${file.symbols[what]} {`;
  return lines.length === 0 ? [`${opening}}`] : [opening, lines, "}"];
}

function printProxy(file: TransportFile, container: Container, members: readonly Member[], riids: string): void {
  const { proxy, createProxy } = file.symbols;
  const entries = members.flatMap((member) => {
    const { name, description } = member;
    return description
      ? [`${propertyKey(name)}: ${refer(file, description, "createProxy")}(transport, ${riidOf(member)})`]
      : [];
  });
  const unused = entries.length === 0 ? "_" : "";
  file.print(membersType(file, members, "proxy"));
  file.print([
    `export function ${createProxy}(${unused}transport: ${file.runtimeType("Transport")}, ${unused}first = 0): ${proxy} {`,
    container.kind === "class" && entries.length > 0
      ? [`transport = ${file.wire}.expectClass(transport, ${stringLiteral(container.name)}, ${riids});`]
      : [],
    enclosed("return {", entries, "};"),
    "}",
  ]);
}

function printDispatcher(file: TransportFile, members: readonly Member[]): void {
  const { implementation, createDispatcher } = file.symbols;
  const blocks = members.map((member) => {
    const { name, count, description } = member;
    return description
      ? `[${count}, ${refer(file, description, "createDispatcher")}(server.${name}, ${riidOf(member)})]`
      : `[${count}]`;
  });
  const unused = members.some((member) => member.description !== undefined) ? "" : "_";
  file.print(membersType(file, members, "implementation"));
  file.print([
    `export function ${createDispatcher}(${unused}server: ${implementation}, first = 0): ${file.runtimeType("Dispatcher")} {`,
    enclosed(`return ${file.wire}.dispatchByRiid(first, [`, blocks, "]);"),
    "}",
  ]);
}

/** The queries that a process of this class can put to the security module, under the names that a policy uses. */
function printSecurity(
  file: TransportFile,
  container: Container,
  packages: ReadonlyMap<Interface, Package>,
  { type, create }: { type: string; create: string },
): void {
  const queries = surfaceOf(container).security.flatMap(({ name, riid = 0, interface: served }) => {
    const description = packages.get(served);
    return (
      (description &&
        served.methods?.map(({ name: method, doc }) => {
          const key = methodKey(method);
          return { doc, key, riid, description, qualified: name === "" ? key : `${name}.${method}` };
        })) ??
      []
    );
  });
  if (queries.length === 0) return;
  const members = queries.flatMap(({ doc, key, description, qualified }) => [
    ...docComment(doc),
    `readonly ${memberName(qualified)}: ${refer(file, description, "proxy")}["${key}"];`,
  ]);
  const entries = queries.map(({ key, riid, description, qualified }) => {
    return `${propertyKey(qualified)}: ${refer(file, description, "createProxy")}(transport, ${riid}).${key}`;
  });
  file.print([
    ...docComment("Queries to the security module. One that is denied rejects."),
    `export interface ${type} {`,
    members,
    "}",
  ]);
  file.print([
    `export function ${create}(transport: ${file.runtimeType("Transport")}): ${type} {`,
    enclosed("return {", entries, "};"),
    "}",
  ]);
}
