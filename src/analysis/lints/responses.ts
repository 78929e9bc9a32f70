import { placeOf } from "../../diagnostics/span.js";
import type { Attributes } from "../../runtime/security/selectors.js";
import { mayGrant } from "../access/outcomes.js";
import { formatPattern, type Scope } from "../access/scopes.js";
import type { Facts } from "./facts.js";
import { type Finding, finding } from "./finding.js";

type Names = Partial<Attributes>;

function reversed(names: Names): Names {
  return { ...names, src: names.dst, dst: names.src };
}

/** Bindings that grant a request whose response is always denied. */
export function deniedResponses(facts: Facts, hasInit: boolean): Finding[] {
  const requests = facts.scopes.filter((it) => it.event === "request" && mayGrant(it.outcomes) && !facts.denialOf(it));
  if (facts.scopes.some(({ event }) => event === "response")) return requests.flatMap((it) => inScope(facts, it));

  // With no `response` binding at all, one warning says it. A file that is there for its tests need not answer.
  const [first] = requests;
  if (first === undefined || !facts.isComplete || (!hasInit && facts.policy.suites.length > 0)) return [];
  return [finding("response-denied", first.sections[0].span, { methods: [], response: undefined, denial: undefined })];
}

function inScope(facts: Facts, scope: Scope): Finding[] {
  const { selectors, sections } = scope;
  const names = facts.namesOf(scope);
  const found = (methods: readonly string[], example: Names): Finding[] => {
    const response = formatPattern({ event: "response", selectors: reversed(selectors) as Scope["selectors"] });
    const denial = facts.denialOver("response", reversed(example));
    const args = { methods, response, denial: denial && placeOf(denial.site.span) };
    return [finding("response-denied", sections[0].span, args, methods.join())];
  };
  const answer = reversed(names);
  const isAnswered = mayGrant(facts.outcomes("response", answer)) && !facts.denying.mayOverlap("response", answer);
  if (isAnswered) return [];
  if (facts.isRefused("response", answer)) return found([], names);
  if (names.dst === undefined) return [];
  const unanswered = methodsOf(facts, names.dst, names).filter(
    (call) => !facts.denialOver("request", call) && facts.isRefused("response", reversed(call)),
  );
  const methods = unanswered.map(({ endpoint = "", method = "" }) => `${endpoint}.${method}`);
  return unanswered[0] === undefined ? [] : found(methods, unanswered[0]);
}

/** The described methods that have these names. */
function methodsOf(facts: Facts, server: string, names: Names): Names[] {
  const byEndpoint = facts.targets("request", server);
  const targets = names.endpoint === undefined ? [...byEndpoint.values()].flat() : byEndpoint.get(names.endpoint);
  const keys = ["method", "interface", "component"] as const;
  return (targets ?? [])
    .filter(
      (it) => it.names.method !== undefined && keys.every((key) => (names[key] ?? it.names[key]) === it.names[key]),
    )
    .map((it) => ({ ...names, ...it.names }));
}
