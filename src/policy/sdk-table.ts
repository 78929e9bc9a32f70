import { kernelClass, serverSide } from "../runtime/security/event.js";
import type { SdkTable } from "../runtime/security/tables.js";
import { isSdkName, type OpaqueNames } from "../spec/opaque.js";
import type { ProcessClass, Section } from "./ir.js";

/** Tells the solution's own names from the SDK's, for `SdkAssumption`. What `--external` names is neither. */
export function sdkTable(
  classes: readonly ProcessClass[],
  sections: readonly Section[],
  opaque: OpaqueNames,
): SdkTable {
  const own = new Set(classes.flatMap(({ name, surface }) => (surface.endpoints[0] && !isSdkName(name) ? name : [])));
  for (const surface of new Set(classes.map((it) => it.surface))) {
    for (const { interface: served, provider } of [...surface.endpoints, ...surface.security]) {
      if (served.methods !== undefined && !isSdkName(served.name)) own.add(served.name);
      if (provider !== undefined && !isSdkName(provider)) own.add(provider);
    }
  }

  const isFromSdk = (name: string): boolean => name === kernelClass || (isSdkName(name) && !opaque.isExternal(name));
  const servers = new Map(
    classes
      .filter(({ surface: { opaqueParts } }) => opaqueParts[0] && opaqueParts.every(({ name }) => isFromSdk(name)))
      .map(({ name }) => [name, new Set<string>()]),
  );
  for (const { event, selectors } of sections) {
    for (const name of [selectors.interface, selectors.component]) {
      if (name === undefined || isSdkName(name) || (opaque.isExternal(name) && !own.has(name))) continue;
      own.add(name);
      servers.get(selectors[serverSide(event)] ?? "")?.add(name);
    }
  }
  return { own: [...own], servers: [...servers].map(([name, served]) => [name, ...served]) };
}
