import type { CheckedPolicy } from "../../../policy/check-policy.js";
import type { ModelCall } from "../../../policy/expression.js";
import type { Policy } from "../../../policy/ir.js";
import type { EventKind } from "../../../runtime/security/event.js";
import type { ModuleOptions, SecurityModule } from "../../../runtime/security/module.js";
import { groupBy } from "../../../source/group-by.js";
import { verdictOf } from "../../access/outcomes.js";
import { sectionsOf } from "../../proof/runs/event-types.js";
import { LimitReached, withinLimits } from "../../proof/solver/budget.js";
import { Replayer } from "../../proof/traces/replay.js";
import { sideOf } from "../../statements/parts.js";
import type { AccessChange } from "../accesses.js";
import { changesState, ruleCallsIn } from "../fingerprints.js";
import { type Side, sidesOf, unnamedClass } from "../side.js";
import { affectedBy } from "./divergence.js";
import { type Answer, Examiner } from "./examiner.js";
import type { Pair } from "./pairs.js";
import { Product } from "./product.js";
import { replayingBoth } from "./replay-both.js";

export type Compile = (policy: Policy) => Promise<(options?: ModuleOptions) => SecurityModule>;

/** What a trace calls a class of the SDK that neither policy names. */
const someSdkClass = "kl.Unnamed";
const lostStart = "a start that is now denied changed the state of other processes";

/**
 * Gives the changes that the text of the rules shows their exact verdicts, and adds the accesses that have become wider
 * through the state alone. Those that turn out to decide alike are dropped.
 */
export async function settle(
  old: CheckedPolicy,
  now: CheckedPolicy,
  changes: readonly AccessChange[],
  compile: Compile,
): Promise<AccessChange[]> {
  const [before, after] = sidesOf(old.policy, now.policy, someSdkClass);
  const product = withinLimits(() => new Product(before, after));
  if (product instanceof LimitReached)
    return changes.map((it) => (it.change === "narrower" ? it : { ...it, change: "changed", why: product.message }));
  const replayerOf = async ({ context }: CheckedPolicy, { policy }: Side): Promise<Replayer> =>
    new Replayer({ context, policy }, await compile(policy));
  const replayer = replayingBoth(await replayerOf(old, before), await replayerOf(now, after));
  const examiner = new Examiner(product, replayer, old.policy.mayLackRules && now.policy.mayLackRules);
  const byCall = groupBy(product.pairs, ({ type, label }) => keyOf(type.kind, shown(type.server.className), label));

  const settled: AccessChange[] = [];
  const causes: Pair[] = [];
  const examined = new Set<Pair>();
  for (const change of changes) {
    const clients = new Set(change.clients);
    const pairs = (change.event === "execute" ? [""] : change.methods)
      .flatMap((method) => byCall.get(keyOf(change.event, change.server, method)) ?? [])
      .filter(({ type }) => type.clients.length === 0 || type.clients.some((it) => clients.has(shown(it.className))));
    const verdict = change.change === "narrower" ? change : await verdictOn(change, pairs, examiner);
    if (change.change !== "narrower") for (const pair of pairs) examined.add(pair);
    if (verdict?.change !== "wider") for (const pair of pairs) causes.push(pair);
    if (verdict !== undefined) settled.push(verdict);
  }
  const affected = [...affectedBy(causes, product.pairs)].filter((pair) => !examined.has(pair));
  for (const pairs of groupBy(affected, ({ type, label }) => keyOf(type.kind, type.server.name, label)).values()) {
    let answer = await examiner.isWider(pairs);
    if (answer.change === "no wider" && (await mayLoseStart(pairs, examiner)))
      answer = { change: "changed", why: lostStart };
    if (answer.change !== "no wider") settled.push(changeOf(pairs, answer, product.runs.cast.roles.length));
  }
  return settled;
}

function keyOf(kind: EventKind, server: string, label: string): string {
  return `${kind} ${server} ${label}`;
}

function shown(className: string): string {
  return className === someSdkClass ? unnamedClass : className;
}

async function verdictOn(
  { why, ...change }: AccessChange,
  pairs: readonly Pair[],
  examiner: Examiner,
): Promise<AccessChange | undefined> {
  const answer = await examiner.isWider(pairs);
  if (answer.change !== "no wider") return { ...change, ...answer };
  if (await mayLoseStart(pairs, examiner)) return { ...change, change: "changed", why: why ?? lostStart };
  return pairs.length > 0 && !(await examiner.mayBeNarrower(pairs)) ? undefined : { ...change, change: "narrower" };
}

async function mayLoseStart(pairs: readonly Pair[], examiner: Examiner): Promise<boolean> {
  const starts = pairs.filter(startChangesOthers);
  return starts.length > 0 && examiner.mayBeNarrower(starts, { afterRefusals: true });
}

/** The search follows no process that only the old version starts, so it does not see what such a start did. */
function startChangesOthers({ type, before }: Pair): boolean {
  const calls = type.kind === "execute" ? sectionsOf(before).flatMap(({ body }) => body.flatMap(ruleCallsIn)) : [];
  // All rules but three of Mic name first the SID whose state they change.
  const isOwn = ({ method, arguments: [sid] }: ModelCall): boolean =>
    sideOf(sid) === "dst" && !["create", "upgrade", "delete"].includes(method);
  return calls.some((call) => changesState(call) && !isOwn(call));
}

/** For events whose own rules have not become wider. */
function changeOf(
  pairs: readonly [Pair, ...Pair[]],
  answer: Exclude<Answer, { change: "no wider" }>,
  classes: number,
): AccessChange {
  const [{ type, label, before }] = pairs;
  const clients = pairs.flatMap((it) => it.type.clients.map(({ className }) => shown(className))).sort();
  return {
    event: type.kind,
    server: shown(type.server.className),
    clients,
    methods: type.kind === "execute" ? [] : [label],
    isEveryClient: clients.length === classes,
    isEveryMethod: false,
    before: verdictOf(before.outcomes),
    after: verdictOf(type.access.outcomes),
    why: "it meets another state",
    removed: [],
    added: [],
    ...answer,
  };
}
