// A module's own paths count from the policy's folder. What a command prints counts from the working folder.
import { locate } from "../diagnostics/span.js";
import type { Reason, Site } from "../runtime/security/reason.js";
import type { Policy } from "./ir.js";

export function placedSite(policy: Policy, site: Site): Site {
  const span = policy.sites[site.index]?.span;
  return span ? { ...site, path: locate(span).path } : site;
}

export function placedReason(policy: Policy, reason: Reason): Reason {
  return "site" in reason ? { ...reason, site: placedSite(policy, reason.site) } : reason;
}
