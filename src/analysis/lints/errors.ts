import { maxListed } from "../../diagnostics/messages/lints.js";
import { placeOf } from "../../diagnostics/span.js";
import { mayGrant } from "../access/outcomes.js";
import { namesAt } from "../access/rulebook.js";
import { formatPattern, other, type Scope } from "../access/scopes.js";
import type { Interface } from "../../spec/model.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";
import { type Names, Search } from "./search.js";
import { isAnswered, reversed } from "./unanswered.js";

/** Bindings that grant the request of a method with `error` parameters, whose error is always denied. */
export function deniedErrors(facts: Facts): Finding[] {
  const search = new Search(facts);
  const suspects = suspectsOf(facts, search);
  const findings: Finding[] = [];
  const told = new Set<string>();
  for (const scope of suspects.size > 0 || search.isCutShort ? facts.scopes : []) {
    if (scope.event !== "request" || !mayGrant(scope.outcomes) || facts.denialOf(scope)) continue;
    const names = facts.namesOf(scope);
    const calls = new Map<string, Names>();
    for (const suspect of isAnswered(facts, names, "error")
      ? []
      : search.each(suspects.get(names.dst ?? other) ?? [])) {
      const call = { ...suspect, src: names.src };
      if (!fits(call, names) || told.has(JSON.stringify(call)) || !isLost(facts, call)) continue;
      told.add(JSON.stringify(call));
      if (calls.set(`${call.endpoint ?? ""}.${call.method ?? ""}`, call).size > maxListed) break;
    }
    const { span } = scope.sections[0];
    if (search.isCutShort) return [...findings, finding("check-cut-short", span, { code: "error-denied" })];
    const [first] = calls.values();
    if (first === undefined) continue;
    const selectors = reversed({ ...scope.selectors, dst: first.dst }) as Scope["selectors"];
    const denial = facts.denialOver("error", reversed(first));
    const args = { binding: formatPattern({ event: "error", selectors }), denial: denial && placeOf(denial.site.span) };
    findings.push(finding("error-denied", span, { methods: [...calls.keys()], ...args }, [...calls.keys()].join()));
  }
  return findings;
}

function fits(call: Names, names: Names): boolean {
  return Object.entries(names).every(([key, name]) => name === undefined || call[key as keyof Names] === name);
}

/** A method that cannot answer at all has a `response-denied`. */
function isLost(facts: Facts, call: Names): boolean {
  const answer = reversed(call);
  return facts.isRefused("error", answer) && !facts.denialOver("request", call) && !facts.isRefused("response", answer);
}

/** The methods with `error` parameters that some client may not get, by server. All of them are under `other` too. */
function suspectsOf(facts: Facts, search: Search): Map<string, Names[]> {
  const failing = new Map<Interface, readonly string[]>();
  const suspects = new Map<string, Names[]>();
  for (const { name: server, surface } of facts.policy.classes.values()) {
    if (surface.endpoints.length === 0 || isAnswered(facts, { dst: server }, "error")) continue;
    for (const endpoint of surface.endpoints) {
      const served = endpoint.interface;
      const methods =
        failing.get(served) ?? served.methods?.flatMap((it) => (it.error.parameters[0] ? it.name : [])) ?? [];
      failing.set(served, methods);
      for (const method of search.each(methods)) {
        const call = { ...namesAt(server, endpoint), dst: server, method };
        if (isAnswered(facts, call, "error")) continue;
        for (const key of [server, other]) if (suspects.get(key)?.push(call) === undefined) suspects.set(key, [call]);
      }
    }
  }
  return suspects;
}
