import type { EventKind } from "./event.js";
import type { EndpointInfo, SecurityModule, Subject } from "./module.js";

/** What every generated module, of any release, offers the kernel beyond its public face. */
export interface HostedModule extends SecurityModule {
  /** As `endpoints`, each under the qualified name of its component instance. */
  securityInterfaces(className: string): readonly EndpointInfo[];
  /** The same values with no byte beside them. A message that has that form, or is invalid, comes back itself. */
  tidy(kind: EventKind, server: Subject, message: Uint8Array): Uint8Array;
  /**
   * Makes one decision of all those that `decide` asks for, which must say no once one is denied. Their changes are
   * kept, and listeners hear of their grants, only if it says yes. Gives whether they were kept.
   */
  together(decide: () => boolean): boolean;
}
