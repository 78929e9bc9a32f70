import { type EventKind, type EventNames, executeMethod, kernelClass } from "./event.js";
import { SdkAssumption } from "./sdk-assumption.js";
import type { ClassRow, EndpointRow, MessageShape, MethodRow, PolicyTables } from "./tables.js";

/** The method that an event calls or answers. */
export interface Target {
  readonly names: EventNames;
  /** Absent where it is not known, as after an opaque component. */
  readonly riid?: number | undefined;
  readonly mid: number;
  /** Undefined when the layout of its message is not known. */
  readonly shape: MessageShape | undefined;
}

type Tables = Pick<PolicyTables, "interfaces" | "messages" | "sdk">;

export const executeTarget: Target = { names: { method: executeMethod }, mid: 0, shape: undefined };

export function shapeOf(tables: Tables, kind: EventKind, method: MethodRow | undefined): MessageShape | undefined {
  return tables.messages[method?.[kind === "response" ? 2 : kind === "error" ? 3 : 1] ?? -1];
}

export function rowsOf(server: ClassRow, kind: EventKind): readonly EndpointRow[] {
  return (kind === "security" ? server.security : server.endpoints) ?? [];
}

function targetAt(tables: Tables, kind: EventKind, row: EndpointRow, mid: number, method: string | undefined): Target {
  const [name, served, riid, component] = row;
  const { name: interfaceName, methods } = tables.interfaces[served] ?? {};
  const names =
    kind === "security"
      ? { interface: interfaceName, method: name === "" || method === undefined ? method : `${name}.${method}` }
      : { endpoint: name, interface: interfaceName, component, method };
  return { names, riid: riid < 0 ? undefined : riid, mid, shape: shapeOf(tables, kind, methods?.[mid]) };
}

/** The methods of the endpoint with this RIID, unless there is none or its interface is opaque. */
export function methodsAt(
  tables: Tables,
  kind: EventKind,
  server: ClassRow,
  riid: number,
): readonly MethodRow[] | undefined {
  const row = rowsOf(server, kind)[riid];
  return row?.[2] === riid ? tables.interfaces[row[1]]?.methods : undefined;
}

/** The target that a message's header points to. */
export function targetByIds(
  tables: Tables,
  kind: EventKind,
  server: ClassRow,
  riid: number,
  mid: number,
): Target | undefined {
  const row = rowsOf(server, kind)[riid];
  const method = methodsAt(tables, kind, server, riid)?.[mid];
  return row && method && targetAt(tables, kind, row, mid, method[0]);
}

/** A known target gets all its names from the tables. An opaque one has only those given, if it can have them. */
export function targetByNames(
  tables: Tables,
  kind: EventKind,
  server: ClassRow,
  given: EventNames,
): Target | undefined {
  if (kind === "execute") return executeTarget;
  const isQuery = kind === "security";
  if (isQuery && server.name === kernelClass) return undefined;
  const dot = isQuery ? (given.method?.lastIndexOf(".") ?? -1) : -1;
  const rowName = isQuery ? given.method?.slice(0, Math.max(dot, 0)) : given.endpoint;
  const method = given.method?.slice(dot + 1);
  const row = rowsOf(server, kind).find(([name]) => name === rowName);
  const mayServe = (name: string | undefined): boolean => SdkAssumption.of(tables.sdk).mayServe(server.name, name);
  if (row === undefined) {
    if (!mayServe(given.interface) || !mayServe(given.component)) return undefined;
    const name = isQuery ? given.method : given.endpoint;
    if (!server.opaquePrefixes?.some((prefix) => (name ?? "").startsWith(prefix))) return undefined;
    const { endpoint, interface: interfaceName, component } = given;
    return { names: { endpoint, interface: interfaceName, component, method: given.method }, mid: 0, shape: undefined };
  }
  const mid = tables.interfaces[row[1]]?.methods?.findIndex(([name]) => name === method) ?? 0;
  const target = targetAt(tables, kind, row, mid, method);
  const { interface: served, component = given.component } = target.names;
  const agrees = (given.interface ?? served) === served && (given.component ?? component) === component;
  if (component !== target.names.component && !mayServe(component)) return undefined;
  return mid >= 0 && agrees ? { ...target, names: { ...target.names, component } } : undefined;
}

/** Every target of a class that has a name, an opaque interface counting as one whose method is unknown. */
export function allTargets(tables: Tables, kind: EventKind, server: ClassRow): Target[] {
  if (kind === "execute") return [executeTarget];
  return rowsOf(server, kind).flatMap((row) => {
    const methods = tables.interfaces[row[1]]?.methods?.map(([name]) => name) ?? [undefined];
    return methods.map((method, mid) => targetAt(tables, kind, row, mid, method));
  });
}
