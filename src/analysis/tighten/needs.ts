// The events that must be decided after tightening as they were before.
import type { Span } from "../../diagnostics/span.js";
import type { Init } from "../../init/model.js";
import { einitClass, kernelClass, serverSide } from "../../runtime/security/event.js";
import { isSdkName } from "../../spec/opaque.js";
import { mayGrant, Outcome } from "../access/outcomes.js";
import { other, type Pattern, type Scope } from "../access/scopes.js";
import { changesState, ruleCallsIn } from "../diff/fingerprints.js";
import type { RecordedEvent } from "../record/events.js";
import type { Events } from "./events.js";
import { answersTo, selectorsOf } from "./patterns.js";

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
  /** Given, they stand in place of the channels. */
  readonly recorded: readonly RecordedEvent[] | undefined;
}

const start = (src: string, dst: string): Pattern => ({ event: "execute", selectors: { src, dst } });

function withAnswers(pattern: Pattern): Pattern[] {
  return pattern.event === "request" ? [pattern, ...answersTo(pattern.selectors)] : [pattern];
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

export function needsOf(events: Events, { init, isInitOpen, recorded }: Evidence): Pattern[] {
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
    ...[...unjudged(events, recorded !== undefined), ...calls].flatMap(withAnswers),
    ...events.scopes.filter(leansOnGrant),
  ];
}

/** A test that does not say who starts a process has the kernel do it, as nothing but a test can. */
export function startsInTests({ policy }: Events): Pattern[] {
  return policy.suites
    .flatMap(({ setup, tests }) => [...setup, ...tests.flatMap(({ cases, cleanUp }) => [...cases, ...cleanUp])])
    .flatMap(({ expected, event: { kind, src, dst } }) =>
      kind === "execute" && expected !== "deny" && src.className === kernelClass && dst
        ? start(kernelClass, dst.className)
        : [],
    );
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
function leansOnGrant({ outcomes, sections }: Scope): boolean {
  return (outcomes & Outcome.none) !== 0 && sections.some(({ body }) => body.flatMap(ruleCallsIn).some(changesState));
}
