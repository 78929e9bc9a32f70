// The descriptions that every random policy is written against, as data and as text.
import { integerTypes } from "./integers.js";

export type Fields = Record<string, Type>;
export type Type =
  | string
  | { kind: "struct" | "union"; name: string; fields: Fields }
  | { kind: "array" | "sequence"; element: Type; bound: number };

export const text = "string<5>";
const pair: Type = { kind: "struct", name: "Pair", fields: { small: "UInt8", wide: "SInt64", label: text } };
const either: Type = { kind: "union", name: "Either", fields: { index: "UInt16", name: text, pair } };
const sequence = (element: Type): Type => ({ kind: "sequence", element, bound: 3 });

const numbers = { ...Object.fromEntries(integerTypes.map((type) => [type.toLowerCase(), type])), name: text };
const shapes: Fields = {
  at: "UInt8",
  file: "Handle",
  either,
  pairs: sequence(pair),
  grid: { kind: "array", element: "SInt16", bound: 3 },
  rows: sequence(sequence("UInt64")),
  cases: sequence(either),
};
const handles: Fields = { id: "UInt32", files: { kind: "array", element: "Handle", bound: 2 }, name: text, pair };

/** Two interfaces share a method's name, but neither its MID nor its layout. */
const interfaces: Record<string, Record<string, { in?: Fields; out?: Fields; error?: Fields }>> = {
  "ref.Data": {
    Put: { in: numbers, out: { code: "SInt32", stamp: "UInt64" }, error: { why: text, status: "UInt16" } },
    Walk: { in: shapes, out: { total: "UInt32", owner: "Handle", names: sequence(text) } },
    Ping: {},
  },
  "ref.Admin": { Open: { in: handles, error: { fault: either } }, Put: { in: { uint8: "UInt64" }, out: numbers } },
  "ref.Query": { Set: { in: numbers }, Walk: { in: shapes } },
  "ref.Probe": { Open: { in: handles }, Set: { in: { level: "UInt8" } } },
};

type Container = { security?: string; endpoints?: Record<string, string>; components?: Record<string, string> };
const components: Record<string, Container> = {
  "ref.Inner": { security: "ref.Query", endpoints: { data: "ref.Data" } },
  "ref.Outer": { security: "ref.Probe", endpoints: { admin: "ref.Admin" }, components: { inner: "ref.Inner" } },
};
const classes: Record<string, Container> = {
  "ref.Server": {
    security: "ref.Query",
    endpoints: { data: "ref.Data", admin: "ref.Admin" },
    components: { left: "ref.Outer", right: "ref.Inner" },
  },
  "ref.Peer": { security: "ref.Probe", components: { right: "ref.Outer", left: "ref.Inner" } },
  "ref.Client": {},
};

export const classDeclarations = [
  ...["kl.core.Core", ...Object.keys(classes)].map((name) => `use EDL ${name}`),
  "task class Twin : ref.Peer",
  "task class Bare",
  "use EDL kl.Vfs",
  "use EDL far.Away",
];
export const externals = ["far.Away"];
export const classNames = ["kl.core.Core", ...Object.keys(classes), "Twin", "Bare", "kl.Vfs", "far.Away"];

export const eventKinds = ["execute", "request", "response", "error", "security"];
export type Selectors = Partial<Record<"src" | "dst" | "interface" | "component" | "endpoint" | "method", string>>;

/** One event that can happen, but for its SIDs and the values in its message. */
export interface Target {
  kind: string;
  names: Selectors;
  riid?: number;
  mid?: number;
  fields?: Fields;
  /** It has no description, and so no names but these. */
  isOpaque?: boolean;
}

function served(component: string, container: Container, prefix = ""): { prefix: string; names: Selectors }[] {
  const own = Object.entries(container.endpoints ?? {}).map(([name, type]) => ({
    prefix,
    names: { endpoint: prefix + name, interface: type, component },
  }));
  return [
    ...own,
    ...(container.security ? [{ prefix, names: { interface: container.security } }] : []),
    ...Object.entries(container.components ?? {}).flatMap(([name, type]) =>
      served(type, components[type], `${prefix}${name}.`),
    ),
  ];
}

function targetsOf(server: string, container: Container): Target[] {
  const all = served(server, container);
  const methods = (isQuery: boolean) =>
    all
      .filter(({ names }) => (names.endpoint === undefined) === isQuery)
      .flatMap(({ prefix, names }, riid) =>
        Object.entries(interfaces[names.interface!]).map(([method, parameters], mid) => ({
          names: { ...names, method: isQuery ? prefix + method : method },
          ...{ riid, mid, parameters },
        })),
      );
  return [
    ...methods(true).map(({ names, parameters, ...ids }) => {
      return { kind: "security", names: { src: server, ...names }, fields: parameters.in, ...ids };
    }),
    ...methods(false).flatMap(({ names, parameters: { in: input = {}, out = {}, error = {} }, ...ids }) =>
      ["ref.Client", "ref.Server", "Bare"].flatMap((client) => [
        { kind: "request", names: { src: client, dst: server, ...names }, fields: input, ...ids },
        { kind: "response", names: { src: server, dst: client, ...names }, fields: out, ...ids },
        { kind: "error", names: { src: server, dst: client, ...names }, fields: error, ...ids },
      ]),
    ),
  ];
}

const opaqueCalls: Record<string, Selectors[]> = {
  "kl.core.Core": [{ endpoint: "vmm.VMM", interface: "kl.core.VMM", method: "Put" }],
  "kl.Vfs": [{ endpoint: "files", method: "Put" }],
  "far.Away": [{ endpoint: "files", method: "Put" }],
};
export const opaqueTargets: Target[] = Object.entries(opaqueCalls).flatMap(([server, calls]) =>
  calls.flatMap((names) =>
    ["ref.Client", "ref.Server", "Bare"].flatMap((client) => [
      { kind: "request", names: { src: client, dst: server, ...names }, isOpaque: true },
      { kind: "response", names: { src: server, dst: client, ...names }, isOpaque: true },
    ]),
  ),
);

export const targets: Target[] = [
  ...classNames.flatMap((src) => classNames.map((dst) => ({ kind: "execute", names: { src, dst, method: "main" } }))),
  ...Object.entries({ ...classes, Twin: classes["ref.Peer"] }).flatMap(([name, it]) => targetsOf(name, it)),
];

function typeText(type: Type): string {
  if (typeof type === "string") return type;
  return "name" in type ? type.name : `${type.kind}<${typeText(type.element)}, ${type.bound}>`;
}

const declared = (fields: Fields = {}) => Object.entries(fields).map(([name, type]) => `${typeText(type)} ${name}`);

function interfaceText(name: string) {
  const methods = Object.entries(interfaces[name]).map(([method, parameters]) => {
    const all = Object.entries(parameters).flatMap(([way, fields]) => declared(fields).map((it) => `${way} ${it}`));
    return `${method}(${all.join(", ")});`;
  });
  const types = [pair, either].map((it) => `${it.kind} ${it.name} { ${declared(it.fields).join("; ")}; }`);
  return [`package ${name}`, ...types, "interface {", ...methods, "}"].join("\n");
}

function containerText(heading: string, { security, ...sections }: Container) {
  const lists = Object.entries(sections).map(([section, entries]) =>
    [`${section} {`, ...Object.entries(entries).map((entry) => entry.join(" : ")), "}"].join("\n"),
  );
  return [heading, ...(security ? [`security ${security}`] : []), ...lists].join("\n");
}

const pathOf = (name: string) => name.replace(".", "/");
export const descriptions: Record<string, string> = Object.fromEntries([
  ...Object.keys(interfaces).map((name) => [`${pathOf(name)}.idl`, interfaceText(name)]),
  ...Object.entries(components).map(([name, it]) => [`${pathOf(name)}.cdl`, containerText(`component ${name}`, it)]),
  ...Object.entries(classes).map(([name, it]) => [`${pathOf(name)}.edl`, containerText(`task class ${name}`, it)]),
]);
