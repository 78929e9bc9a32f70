import { maxListed } from "../../diagnostics/messages/lints.js";
import { placeOf } from "../../diagnostics/span.js";
import { mayGrant } from "../access/outcomes.js";
import { formatPattern, type Scope } from "../access/scopes.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";
import { type Names, Search } from "./search.js";
import { isAnswered, reversed, Unanswered } from "./unanswered.js";

/** Bindings that grant a request whose response is always denied. */
export function deniedResponses(facts: Facts, hasInit: boolean): Finding[] {
  const requests = facts.scopes.filter((it) => it.event === "request" && mayGrant(it.outcomes) && !facts.denialOf(it));
  if (facts.scopes.some(({ event }) => event === "response")) return inScopes(facts, requests);

  // With no `response` binding at all, one warning says it. A file that is there for its tests need not answer.
  const [first] = requests;
  if (first === undefined || !facts.isComplete || (!hasInit && facts.policy.suites.length > 0)) return [];
  return [finding("response-denied", first.sections[0].span, { methods: [], response: undefined, denial: undefined })];
}

function inScopes(facts: Facts, scopes: readonly Scope[]): Finding[] {
  const open = scopes.filter((scope) => !isAnswered(facts, facts.namesOf(scope)));
  if (open.length === 0) return [];
  const search = new Search(facts);
  const unanswered = new Unanswered(facts, search);
  const findings: Finding[] = [];
  for (const scope of open) {
    const found = inScope(facts, scope, unanswered);
    if (search.isCutShort)
      return [...findings, finding("check-cut-short", scope.sections[0].span, { code: "response-denied" })];
    findings.push(...found);
  }
  return findings;
}

function inScope(facts: Facts, scope: Scope, unanswered: Unanswered): Finding[] {
  const { selectors, sections } = scope;
  const names = facts.namesOf(scope);
  const found = (methods: readonly string[], example: Names): Finding[] => {
    const response = formatPattern({ event: "response", selectors: reversed(selectors) as Scope["selectors"] });
    const denial = facts.denialOver("response", reversed(example));
    const args = { methods, response, denial: denial && placeOf(denial.site.span) };
    return [finding("response-denied", sections[0].span, args, methods.join())];
  };
  if (facts.isRefused("response", reversed(names))) return found([], names);
  const calls = names.dst === undefined ? [] : unanswered.find(names.dst, names, maxListed + 1);
  const methods = calls.map(({ endpoint = "", method = "" }) => `${endpoint}.${method}`);
  return calls[0] === undefined ? [] : found(methods, calls[0]);
}
