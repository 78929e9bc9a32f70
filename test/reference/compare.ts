import { expect } from "vitest";
import { loadPolicy } from "../support/compile.js";
import { bindingsOf, createEvaluator, type Decision, type Event, selects, type Step } from "./evaluator.js";
import { encode, randomFields, sids } from "./messages.js";
import type { Policy, Statement } from "./policy.js";
import { printPolicy } from "./print.js";
import { createRandom, type Random } from "./random.js";
import { randomPolicy } from "./random-policy.js";
import { descriptions, externals, opaqueTargets, type Target, targets } from "./world.js";

export const filesOf = (policy: Policy) => ({ ...descriptions, ...printPolicy(policy) });

/** The targets of each section, so that events can be aimed at the narrow ones too. */
function aimsOf(statement: Statement, possible: Target[]): Target[][] {
  if (statement.op !== "section") return [];
  const left = possible.filter((it) => selects(statement.selectors, it));
  return [left, ...statement.body.flatMap((inner) => aimsOf(inner, left))];
}

function randomEvent(random: Random, aims: Target[][]): Event {
  const target = random.pick(random.chance(0.1) ? opaqueTargets : random.chance(0.9) ? random.pick(aims) : targets);
  const [src_sid, dst_sid] = [BigInt(random.pick(sids)), BigInt(random.pick(sids))];
  return { target, src_sid, dst_sid, message: target.isOpaque ? undefined : randomFields(random, target.fields ?? {}) };
}

function ask(module, { target, src_sid, dst_sid, message }: Event, isCut: boolean): boolean {
  const src = module.subject(target.names.src, Number(src_sid));
  const dst = target.names.dst && module.subject(target.names.dst, Number(dst_sid));
  if (target.kind === "execute") return module.execute(src, dst);
  if (target.isOpaque) return module.decideByName({ kind: target.kind, ...target.names, src, dst });
  const bytes = encode(target, message).subarray(0, isCut ? 23 : undefined);
  if (target.kind === "security") return module.security(src, bytes);
  return target.kind === "request" ? module.request(src, dst, bytes) : module.response(src, dst, bytes);
}

const spelled = (method: string) => method.replace("uncommited", "uncommitted");
const stepText = ({ call, result }: Step) => `${call.object.name}.${spelled(call.method)} ${result}`;
const callText = ({ site, result }) => `${site.object}.${spelled(site.method)} ${result}`;

/** The records that a listener should get, each as its sorted calls. */
function recordsOf({ reason, steps }: Decision, listener?: string) {
  const shown = steps.filter(({ isAudited }) => isAudited || listener === "trace");
  const isRecorded = listener === "trace" || shown.length > 0 || ["no-rule", "invalid-message"].includes(reason);
  return listener && isRecorded ? [shown.map(stepText).sort()] : [];
}

export const decisionsPerPolicy = 1000;

/** Compares the two on one random policy. `count` is told of each thing that the sample has shown. */
export function compare(seed: number, count: (fact: string) => void) {
  const random = createRandom(seed);
  const policy = randomPolicy(random);
  const { createSecurityModule } = loadPolicy(filesOf(policy), "security.psl", { includeDirs: ["."], externals });
  const ofKind = (kind: string) => [...targets, ...opaqueTargets].filter((it) => it.kind === kind);
  const aims = bindingsOf(policy).flatMap((it) => aimsOf(it, ofKind(it.kind)));

  // The module takes other paths when nobody listens.
  for (const listener of [undefined, "audit", "trace", "audit"]) {
    const records: string[][] = [];
    const module = createSecurityModule(
      listener ? { [listener]: (it) => records.push(it.calls.map(callText).sort()) } : {},
    );
    const reference = createEvaluator(policy, (name, value) => {
      count(`${name} ${typeof value === "boolean" ? value : value === undefined ? "failed" : "evaluated"}`);
    });
    for (let index = 0; index < decisionsPerPolicy / 4; index++) {
      if (random.chance(0.03)) {
        const sid = random.pick(sids);
        module.release(sid);
        reference.release(sid);
      }
      const event = randomEvent(random, aims);
      const isCut = event.target.fields !== undefined && random.chance(0.01);
      const decision = isCut ? ({ reason: "invalid-message", steps: [] } as never) : reference.decide(event);
      const { reason, steps }: Decision = decision;
      const granted = ask(module, event, isCut);

      const actual = { granted, reason: module.lastReason().kind, records: records.splice(0) };
      const expected = { granted: reason === "granted", reason, records: recordsOf(decision, listener) };
      // The specification does not say which calls are still made once an expression has failed.
      if (reason === "expression-failed") expected.records = actual.records;
      if (JSON.stringify(actual) !== JSON.stringify(expected))
        expect(actual, `seed ${seed}, event ${index}: ${JSON.stringify(event.target.names)}`).toEqual(expected);

      count(reason);
      if (event.target.isOpaque && event.target.kind === "request") count(`${event.target.names.dst} ${reason}`);
      count(`${event.target.kind} ${granted ? "granted" : "denied"}`);
      if (listener === "audit") count(actual.records.length > 0 ? "audited" : "not audited");
      // Only results that settled the decision count.
      const refusals = steps.filter(({ result }) => result === "denied" || result === "failed");
      for (const { call, result } of granted ? steps : refusals.length === 1 ? refusals : [])
        count(`${call.object.model}.${call.method} ${result}`);
    }
  }
}
