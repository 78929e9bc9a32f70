import { basename } from "node:path";
import { formatPattern } from "../../analysis/access/scopes.js";
import type { Policy } from "../../policy/ir.js";
import { buildTables, classTables } from "../../policy/tables.js";
import { kernelClass } from "../../runtime/security/event.js";
import { kernelSurface } from "../../spec/endpoints.js";
import { docComment, propertyKey } from "../escape.js";
import { type Code, GeneratedFile, runtimeModule } from "../generated-file.js";
import { SharedValues } from "./constants.js";
import { compileSections } from "./sections.js";
import { messageProperties, numbersProperty, rowsProperty, sectionRows } from "./tables.js";

export function policyFile(policy: Policy): GeneratedFile {
  return new GeneratedFile("nk-psl-gen-ts", basename(policy.path));
}

/** The compiled security module. It exports `createSecurityModule`. */
export function emitModule(policy: Policy, file = policyFile(policy)): GeneratedFile {
  const values = new SharedValues(true);
  const definition = definitionOf(policy, values);
  const kss = file.importValue(runtimeModule, "kss");
  const [options, module] = ["ModuleOptions", "SecurityModule"].map((name) => file.importType(runtimeModule, name));

  file.print(values.declarations());
  file.print([
    ...docComment("Makes a security module with a fresh state."),
    `export const createSecurityModule: (options?: ${options ?? ""}) => ${module ?? ""} = ${kss}.definePolicy({`,
    definition,
    "});",
  ]);
  return file;
}

/** The same module without its types, as the body of a function that takes `kss` and returns `createSecurityModule`. */
export function emitModuleBody(policy: Policy): string {
  const values = new SharedValues(false);
  const definition = definitionOf(policy, values);
  const file = policyFile(policy);
  file.print(['"use strict";', ...values.declarations(), "return kss.definePolicy({", definition, "});"]);
  return file.toString();
}

function definitionOf(policy: Policy, values: SharedValues): Code {
  const lean = withoutKernelEndpoints(policy);
  const tables = buildTables(lean);
  const { bodies, sections, constants } = compileSections(policy, values);
  const objects = objectsProperty(policy, values);
  return [
    "format: 1,",
    ...(lean === policy ? [] : ["builtInKernel: true,"]),
    ...objects,
    "// The code of the sections. `e` is the evaluation, `m` the message and `o` the objects above.",
    ...["bodies: [", bodies, "],"],
    ...rowsProperty("classes", tables.classes),
    ...messageProperties(tables),
    "// The undescribed endpoints of these servers have none of the solution's own names but those beside them.",
    "sdk: {",
    [...rowsProperty("own", policy.sdk.own), ...rowsProperty("servers", policy.sdk.servers)],
    "},",
    ...rowsProperty("names", tables.names),
    "// For each section: event type, src, dst, interface, component, endpoint, method. -1 matches anything.",
    ...sectionRows("selectors", policy, (at) => tables.selectors.slice(at * 7, at * 7 + 7), formatPattern),
    "// For each section: where its constants start, and whether it reads the message.",
    ...numbersProperty("sections", sections, 12),
    "// For each section: its first site, its index in `bodies`, and the numbers that its body asks for.",
    ...sectionRows("constants", policy, (at) => constants.slice(sections[at * 2], sections[at * 2 + 2])),
    ...rowsProperty("files", tables.files),
    "// For each call: its file, line, column and text, its object and method, and its audit profile.",
    ...rowsProperty("sites", policy.sites, tables.siteRow),
    ...rowsProperty("auditProfiles", tables.auditProfiles),
    `auditLevel: ${tables.auditLevel},`,
  ];
}

function withoutKernelEndpoints(policy: Policy): Policy {
  const kernel = policy.classes.get(kernelClass);
  if (kernel?.surface !== kernelSurface) return policy;
  const lean = { ...kernel, surface: { ...kernelSurface, endpoints: [] } };
  return { ...policy, classes: new Map(policy.classes).set(kernelClass, lean) };
}

function objectsProperty({ objects }: Policy, values: SharedValues): Code {
  const entries = [...objects.values()].flatMap(({ name, runtime }) => {
    if (runtime === undefined) return [];
    const { className, typeArgument, config } = runtime;
    const args = config === undefined ? "transaction" : `transaction, ${values.json(config)}`;
    return `${propertyKey(name)}: new kss.${className}${typeArgument ? values.typed(`<${typeArgument}>`) : ""}(${args}),`;
  });
  return entries.length === 0 ? ["createObjects: () => ({}),"] : ["createObjects: (transaction) => ({", entries, "}),"];
}

/** The audit decoder. It exports `decodeAuditRecord`. */
export function emitAuditDecoder(policy: Policy): GeneratedFile {
  const file = policyFile(policy);
  const [kss, decoder] = [file.importValue(runtimeModule, "kss"), file.importType(runtimeModule, "AuditDecoder")];
  file.print([
    ...docComment(
      "Turns a record from the module's `audit` listener into plain JSON data, with the message's parameters.",
    ),
    `export const decodeAuditRecord: ${decoder} = ${kss}.createAuditDecoder({`,
    messageProperties(classTables(withoutKernelEndpoints(policy))),
    "});",
  ]);
  return file;
}
