import { placeOf, type Span } from "../../diagnostics/span.js";
import type { Init } from "../../init/model.js";
import { poolOf } from "../../policy/endpoint-pool.js";
import { einitClass, executeMethod, kernelClass } from "../../runtime/security/event.js";
import type { KernelConfig } from "../../solution/kernel-config.js";
import { groupBy } from "../../source/group-by.js";
import type { Surface } from "../../spec/endpoints.js";
import { mayGrant } from "../access/outcomes.js";
import type { Scope } from "../access/scopes.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";
import { type Names, partiesOf, Search } from "./search.js";

/** Tasks that the policy does not let start, and channels on which it grants nothing. */
export function initFaults(facts: Facts, { tasks }: Init, config: KernelConfig | undefined): Finding[] {
  // A class that the policy lacks has a warning of its own.
  const declared = tasks.filter(({ className }) => facts.policy.classes.has(className));
  const classes = new Map(declared.map(({ name, className }) => [name, className]));
  // The kernel starts itself and then Einit. Only the first of these that is denied is reported.
  const boot = facts.isRefused("execute", { src: kernelClass, dst: kernelClass, method: executeMethod })
    ? kernelClass
    : einitClass;
  const starts = [
    ...declared.slice(0, 1).map(({ span }) => ({ span, task: undefined, src: kernelClass, dst: boot })),
    ...declared
      .filter(({ name }) => config?.lifeCycles.get(name)?.onDemand !== true)
      .map(({ span, name, className }) => ({ span, task: name, src: einitClass, dst: className })),
  ];
  const refusedStarts = starts.flatMap(({ span, task, src, dst }) => {
    const names = { src, dst, method: executeMethod };
    if (!facts.isRefused("execute", names)) return [];
    const denial = facts.denialOver("execute", names);
    return finding("start-denied", span, { task, src, dst, denial: denial && placeOf(denial.site.span) });
  });
  const channels = declared.flatMap(({ className: src, connections }) =>
    connections.flatMap(({ id, target, span }) => {
      const dst = classes.get(target);
      return dst === undefined ? [] : { id, src, dst, span };
    }),
  );
  return [...refusedStarts, ...deadChannels(facts, channels)];
}

interface Channel {
  readonly id: string;
  readonly src: string;
  readonly dst: string;
  readonly span: Span;
}

function deadChannels(facts: Facts, channels: readonly Channel[]): Finding[] {
  const search = new Search(facts, channels.length);
  const grants = groupBy(
    facts.scopes.filter(({ event, outcomes }) => event === "request" && mayGrant(outcomes)),
    ({ selectors }) => partiesOf(selectors),
  );

  /** For each server, a call that some client may make. The next client usually may too. */
  const open = new Map<string, Names>();

  function isDead(src: string, dst: string, surface: Surface): boolean {
    const isRefused = (names: Names): boolean => facts.isRefused("request", names);
    if (isRefused({ src, dst })) return true;
    if (surface.opaqueParts.length > 0) return false;
    if (open.has(dst) && !isRefused({ ...open.get(dst), src })) return false;
    // Only what some binding grants need be tried, and those bindings may be far fewer than the methods.
    const lists = [{ src, dst }, { src }, { dst }, {}].map((parties) => grants.get(partiesOf(parties)) ?? []);
    const isShorter = lists.reduce((sum, { length }) => sum + length, 0) < poolOf(surface).find(false).count;
    for (const list of facts.isComplete && isShorter ? lists : [[{ selectors: {} }]]) {
      for (const { selectors } of search.each<Pick<Scope, "selectors">>(list)) {
        for (const call of search.calls(dst, { ...selectors, src, dst }, isRefused)) {
          if (isRefused(call)) continue;
          open.set(dst, call);
          return false;
        }
      }
    }
    return facts.isComplete || hasMethods(surface);
  }

  const known = new Map<string, boolean>();
  const findings: Finding[] = [];
  for (const { id, src, dst, span } of channels) {
    const surface = facts.policy.classes.get(dst)?.surface;
    if (surface === undefined) continue;
    const isFound = known.get(partiesOf({ src, dst })) ?? isDead(src, dst, surface);
    known.set(partiesOf({ src, dst }), isFound);
    if (search.isCutShort) return [...findings, finding("check-cut-short", span, { code: "channel-denied" })];
    if (!isFound) continue;
    const denial = facts.denialOver("request", { src, dst });
    const isServer = surface.opaqueParts.length > 0 || hasMethods(surface);
    findings.push(
      finding("channel-denied", span, { id, src, dst, isServer, denial: denial && placeOf(denial.site.span) }),
    );
  }
  return findings;
}

function hasMethods(surface: Surface): boolean {
  return poolOf(surface).find(false).count > 0;
}
