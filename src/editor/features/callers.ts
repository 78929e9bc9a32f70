import { accessOf, routeOf } from "../../analysis/access/access.js";
import { verdictOf } from "../../analysis/access/outcomes.js";
import { Rulebook } from "../../analysis/access/rulebook.js";
import { showUnsetVariables } from "../../diagnostics/stand-in.js";
import { queryName } from "../../policy/endpoint-pool.js";
import type { Policy } from "../../policy/ir.js";
import type { Method } from "../../spec/model.js";
import type { Analysis } from "../analysis.js";
import { identityOf, type Named } from "../names/named.js";

/** Who may call a method at one place where it is served. */
export interface Callers {
  /** The class and the endpoint, or the class that may ask the security module. */
  readonly place: string;
  readonly always: readonly string[];
  /** Those for which it depends on the message or on state. */
  readonly sometimes: readonly string[];
}

export interface SolutionCallers {
  readonly solution: string;
  /** Undefined when the policy has errors, so that nothing can be said. */
  readonly places: readonly Callers[] | undefined;
  readonly mayLackRules: boolean;
}

const rulebooks = new WeakMap<Policy, Rulebook>();

function servedAt(policy: Policy, isMeant: (method: Method) => boolean): (() => Callers)[] {
  return [...policy.classes.values()].flatMap(({ name: server, surface }) =>
    (["request", "security"] as const).flatMap((kind) =>
      (kind === "request" ? surface.endpoints : surface.security).flatMap((endpoint) => {
        const method = endpoint.interface.methods?.find(isMeant);
        if (method === undefined) return [];
        return (): Callers => {
          const rulebook = rulebooks.get(policy) ?? new Rulebook(policy);
          rulebooks.set(policy, rulebook);
          const [key, name] =
            kind === "request" ? [endpoint.name, method.name] : [undefined, queryName(endpoint, method)];
          const target = rulebook
            .targets(kind, server)
            .get(key)
            ?.find(({ names }) => names.method === name);
          const clients = kind === "request" ? [...policy.classes.keys()] : [server];
          const verdicts = clients.map(
            (it) => target && verdictOf(accessOf(rulebook, routeOf(kind, it, server, target)).outcomes),
          );
          const having = (verdict: string): string[] =>
            clients.filter((_, at) => verdicts[at] === verdict).map(showUnsetVariables);
          const place = `${showUnsetVariables(server)} ${key ?? "(security interface)"}`;
          return { place, always: having("always"), sometimes: having("conditional") };
        };
      }),
    ),
  );
}

/** For each solution that serves the method. */
export function callersOf(analysis: Analysis, named: Named): SolutionCallers[] {
  const identity = identityOf(named);
  const isMeant = ({ name, span }: Method): boolean =>
    name === named.name && identityOf({ ...named, span }) === identity;
  return analysis.policies.flatMap(({ name, loaded: { policy, isSound } }) => {
    const places = servedAt(policy, isMeant);
    if (places.length === 0) return [];
    return {
      solution: name,
      places: isSound ? places.map((find) => find()) : undefined,
      mayLackRules: policy.mayLackRules,
    };
  });
}
