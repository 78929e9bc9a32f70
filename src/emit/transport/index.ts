import { join } from "node:path";
import type { Reporter } from "../../diagnostics/reporter.js";
import { groupBy } from "../../source/group-by.js";
import { isBundled } from "../../source/sources.js";
import { surfaceOf } from "../../spec/endpoints.js";
import { type Container, lastPart, type Package, underlying, withAllUsed } from "../../spec/model.js";
import { dependencyFile, reportUnsafe } from "../dependency-file.js";
import type { Output } from "../generated-file.js";
import { printContainer } from "./container.js";
import { TransportFile } from "./context.js";
import type { TransportOptions } from "./options.js";
import { printPackage } from "./package.js";

type Spec = Package | Container;

const extensions = { package: "idl", component: "cdl", class: "edl" };

export interface TransportJob extends TransportOptions {
  readonly outDir: string;
  /** Write a Make rule beside the output of each of the given descriptions. */
  readonly dependencyFiles?: boolean | undefined;
  /** The configuration, which is an input in each of those rules. */
  readonly configPath?: string | undefined;
  /** Leave out, with a warning, the code that needs a description from the SDK. Otherwise that is an error. */
  readonly leavesOutUnknown?: boolean | undefined;
}

/** Transport code for the given descriptions and for all that they use, since it imports theirs. */
export function emitTransport(roots: readonly Spec[], job: TransportJob, reporter: Reporter): Output[] {
  const errors = reporter.errorReports;
  const all = withoutUnknown(withAllUsed(roots), job, reporter);
  for (const description of all) checkErrors(description, job, reporter);
  const fileNames = nameFiles(all, reporter);
  if (reporter.errorReports > errors) return [];

  const packages = all.filter((it) => it.kind === "package");
  const owners = new Map(packages.flatMap((it) => [...it.definitions.values()].map((member) => [member, it] as const)));
  const byInterface = new Map(packages.flatMap((it) => (it.interface ? [[it.interface, it] as const] : [])));
  const pathOf = (description: Spec): string => join(job.outDir, fileNames.get(description) ?? "");
  const code = all.map((description) => {
    const file = new TransportFile(description, { options: job, fileNames, owners });
    if (description.kind === "package") printPackage(file, description);
    else printContainer(file, description, byInterface);
    return { path: pathOf(description), text: file.toString() };
  });
  const rules = (job.dependencyFiles === true ? [...new Set(roots)] : []).flatMap((root) => {
    const inputs = withAllUsed([root]).flatMap(({ path }) => (isBundled(path) ? [] : [path]));
    if (job.configPath !== undefined) inputs.push(job.configPath);
    // Nobody has asked for this file, so the code is still made without it.
    if (reportUnsafe([pathOf(root), ...inputs], reporter, "warning")) return [];
    return dependencyFile(pathOf(root).replace(/ts$/, "nk.d"), [pathOf(root)], inputs, reporter);
  });
  return [...code, ...rules];
}

/** `Name.idl.ts`, or `full.Name.idl.ts` for descriptions whose short names would meet, in any letter case. */
function nameFiles(all: readonly Spec[], reporter: Reporter): Map<Spec, string> {
  const fileName = (name: string, { kind }: Spec): string => `${name}.${extensions[kind]}.ts`;
  const shortKey = (it: Spec): string => fileName(lastPart(it.name), it).toLowerCase();
  const namesakes = groupBy(all, shortKey);
  const names = new Map(
    all.map((it) => [it, fileName(namesakes.get(shortKey(it))?.length === 1 ? lastPart(it.name) : it.name, it)]),
  );
  const owners = new Map<string, Spec>();
  for (const [description, name] of names) {
    const other = owners.get(name.toLowerCase());
    if (other === undefined) owners.set(name.toLowerCase(), description);
    else
      reporter.report("ambiguous-name", description.span, {
        name: description.name,
        paths: [other.path, description.path],
      });
  }
  return names;
}

/** What the SDK would have to tell before a description's own code could be generated. */
function unknownIn(description: Spec): { action: string; name: string } | undefined {
  if (description.kind === "package") {
    return description.needs === undefined ? undefined : { action: "generate transport code", name: description.needs };
  }
  const { endpoints, security, opaqueParts } = surfaceOf(description);
  const unnumbered = [...endpoints, ...security].find((endpoint) => endpoint.riid === undefined);
  return unnumbered && { action: `know the RIID of \`${unnumbered.name}\``, name: opaqueParts[0]?.name ?? "" };
}

/** The code of a description imports that of all that it uses, so those that use an unknown one go with it. */
function withoutUnknown(all: readonly Spec[], { leavesOutUnknown }: TransportJob, reporter: Reporter): Spec[] {
  const users = groupBy(
    all.flatMap((user) => user.uses.map((used) => ({ user, used }))),
    ({ used }) => used,
  );
  const leftOut = new Set<Spec>();
  for (const description of all) {
    const unknown = unknownIn(description);
    if (unknown === undefined) continue;
    if (leavesOutUnknown !== true) {
      reporter.report("needs-sdk", description.span, unknown);
      continue;
    }
    const lost = new Set([description]);
    for (const it of lost) for (const { user } of users.get(it) ?? []) if (!leftOut.has(user)) lost.add(user);
    for (const it of lost) leftOut.add(it);
    reporter.report("transport-left-out", description.span, {
      names: [...lost].map(({ name }) => name),
      needs: unknown.name,
    });
  }
  return all.filter((it) => !leftOut.has(it));
}

function checkErrors(description: Spec, { extendedErrors }: TransportOptions, reporter: Reporter): void {
  if (description.kind === "package" && description.needs === undefined && extendedErrors === false) {
    for (const method of description.interface?.methods ?? []) {
      const other = method.error.parameters.find(({ name, type }) => {
        const concrete = underlying(type);
        return name !== "status" || concrete.kind !== "integer" || concrete.name !== "UInt16";
      });
      if (other) reporter.report("extended-errors-needed", other.span, { method: method.name });
    }
  }
}
