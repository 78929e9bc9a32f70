// The events that must be decided after tightening as they were before.
import type { Span } from "../../diagnostics/span.js";
import type { Init } from "../../init/model.js";
import { isPlainGrant } from "../../policy/statements.js";
import { einitClass, kernelClass, serverSide } from "../../runtime/security/event.js";
import type { Config } from "../../solution/config.js";
import { isSdkName } from "../../spec/opaque.js";
import { mayGrant, Outcome, outcomesOfBody } from "../access/outcomes.js";
import { formatPattern, other, type Pattern, type Scope } from "../access/scopes.js";
import { changesState, ruleCallsIn } from "../diff/fingerprints.js";
import { type RecordedEvent, recordedEvent } from "../record/events.js";
import type { Events } from "./events.js";
import { answersTo, selectorsOf } from "./patterns.js";

export interface Need extends Pattern {
  /** Only a test asks for it. */
  readonly isTested?: boolean;
}

export interface ClassChannel {
  readonly id: string;
  readonly src: string;
  readonly dst: string;
  readonly span: Span;
}

export interface Evidence {
  readonly init: Init | undefined;
  /** The SDK may add tasks to the init description. */
  readonly isInitOpen: boolean;
  /** The classes of the tasks that some program starts, which the configuration does not name. */
  readonly onDemand: readonly string[];
  /** Given, they stand in place of the channels. */
  readonly recorded: readonly RecordedEvent[] | undefined;
}

const start = (src: string, dst: string): Pattern => ({ event: "execute", selectors: { src, dst } });

function withAnswers(pattern: Pattern): Pattern[] {
  return pattern.event === "request" ? [pattern, ...answersTo(pattern.selectors)] : [pattern];
}

export function isOnDemand(config: Config | undefined, task: string): boolean {
  return config?.lifeCycles.get(task)?.onDemand === true;
}

export function channelsOf(init: Init | undefined): ClassChannel[] {
  const classes = new Map(init?.tasks.map(({ name, className }) => [name, className]));
  return (init?.tasks ?? []).flatMap(({ className: src, connections }) =>
    connections.map(({ id, target, span }) => ({ id, src, dst: classes.get(target) ?? target, span })),
  );
}

/** With no more selectors than it takes to fix the method. */
export function patternOf(recorded: RecordedEvent): Pattern {
  const { event, endpoint, interface: served } = recorded;
  const place = endpoint === undefined ? (served === undefined ? undefined : "interface") : "endpoint";
  const method = event === "security" ? (["method"] as const) : place ? ([place, "method"] as const) : [];
  return { event, selectors: selectorsOf(recorded, ["src", "dst", ...(event === "execute" ? [] : method)]) };
}

export function needsOf(events: Events, { init, isInitOpen, onDemand, recorded }: Evidence): Pattern[] {
  const started = [
    ...(init?.tasks.map(({ className }) => className) ?? []),
    ...(isInitOpen ? events.foreign.filter((name) => name !== kernelClass) : []),
  ];
  const calls =
    recorded?.map(patternOf) ??
    channelsOf(init).map(({ src, dst }): Pattern => ({ event: "request", selectors: { src, dst } }));
  return [
    ...[start(kernelClass, kernelClass), start(kernelClass, einitClass)],
    ...started.map((name) => start(einitClass, name)),
    ...(recorded ? [] : onDemand).map((dst): Pattern => ({ event: "execute", selectors: { dst } })),
    ...[...unjudged(events, recorded !== undefined), ...calls].flatMap(withAnswers),
    ...events.scopes.filter(leansOnGrant),
  ];
}

/** What the policy's tests expect to be granted. Any start that may succeed counts, as later cases use its process. */
export function expectedByTests({ policy }: Events): Need[] {
  const patterns = policy.suites
    .flatMap(({ setup, tests }) => [...setup, ...tests.flatMap(({ cases, cleanUp }) => [...cases, ...cleanUp])])
    .filter(({ expected, event }) => expected === "grant" || (expected === "any" && event.kind === "execute"))
    .map(({ event }) => ({ ...patternOf(recordedEvent(event)), isTested: true }));
  return [...new Map(patterns.map((it) => [formatPattern(it), it])).values()];
}

/** Neither an init description nor a run on Node shows what passes between a program and KasperskyOS itself. */
function unjudged({ foreign, scopes }: Events, hasRecord: boolean): Pattern[] {
  const served = (event: "request" | "security"): Pattern[] =>
    foreign.map((name) => ({ event, selectors: { [serverSide(event)]: name } }));
  const isBySdk = ({ event, selectors: { src = other }, outcomes }: Scope): boolean =>
    mayGrant(outcomes) && isSdkName(src) && (event === "request" || (event === "execute" && src !== kernelClass));
  return [
    ...served("request"),
    ...(hasRecord ? served("security") : [{ event: "security", selectors: {} } as const]),
    ...foreign
      .filter((name) => isSdkName(name) && /Exec(?:ution)?(?:Manager|Mgr)/i.test(name))
      .map((src): Pattern => ({ event: "execute", selectors: { src } })),
    ...scopes.filter(isBySdk),
  ];
}

/** A `choice` that changes state in some arms may leave the rest to a grant. */
function leansOnGrant({ sections }: Scope): boolean {
  const rules = sections.flatMap(({ body }) => body.filter((rule) => !isPlainGrant(rule)));
  return (outcomesOfBody(rules) & Outcome.none) !== 0 && rules.flatMap(ruleCallsIn).some(changesState);
}
