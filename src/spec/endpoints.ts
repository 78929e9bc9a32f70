import { kernelClass } from "../runtime/security/event.js";
import { kernelEndpoints } from "../runtime/security/kernel-endpoints.js";
import { isBundled } from "../source/sources.js";
import type { Container, Interface } from "./model.js";
import { opaqueInterface } from "./stand-ins.js";

export interface Endpoint {
  /** Qualified by the component instances around it. A security interface has just their names, or none. */
  readonly name: string;
  /** Undefined after an opaque component, whose number of endpoints is unknown. */
  readonly riid: number | undefined;
  readonly interface: Interface;
  /** The component or process class that declares it. Undefined for the kernel's endpoints. */
  readonly provider: string | undefined;
}

/** A place where there may be endpoints and security methods that we do not know. */
export interface OpaquePart {
  /** How their names start: `instance.`, or nothing for a whole opaque class. */
  readonly prefix: string;
  /** The description that is missing. */
  readonly name: string;
  /** How many known endpoints come before those of a component. */
  readonly endpointsBefore?: number;
}

/** All that a process class or component offers, with its components flattened. */
export interface Surface {
  readonly endpoints: readonly Endpoint[];
  readonly security: readonly Endpoint[];
  readonly opaqueParts: readonly OpaquePart[];
}

export const kernelSurface: Surface = {
  endpoints: kernelEndpoints.map((it) => ({ ...it, interface: opaqueInterface(it.interface), provider: undefined })),
  security: [],
  opaqueParts: [{ prefix: "", name: kernelClass }],
};

const surfaces = new WeakMap<Container, Surface>();

/** A container's own endpoints come first, then each component's block, depth first. */
export function surfaceOf(root: Container): Surface {
  if (root.name === kernelClass && isBundled(root.path)) return kernelSurface;
  const known = surfaces.get(root);
  if (known !== undefined) return known;
  const surface = {
    endpoints: new Array<Endpoint>(),
    security: new Array<Endpoint>(),
    opaqueParts: new Array<OpaquePart>(),
  };

  function visit(container: Container, prefix: string): void {
    const add = (list: Endpoint[], name: string, served: Interface): void => {
      const riid = surface.opaqueParts.length === 0 ? list.length : undefined;
      list.push({ name, riid, interface: served, provider: container.name });
    };
    if (container.opaque)
      surface.opaqueParts.push({ prefix, name: container.name, endpointsBefore: surface.endpoints.length });
    if (container.security !== undefined) add(surface.security, prefix.slice(0, -1), container.security);
    for (const endpoint of container.endpoints) add(surface.endpoints, prefix + endpoint.name, endpoint.interface);
    for (const { name, component } of container.instances) visit(component, `${prefix}${name}.`);
  }

  visit(root, "");
  surfaces.set(root, surface);
  return surface;
}
