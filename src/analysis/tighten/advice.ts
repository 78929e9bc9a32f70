// What `tighten` left, guessed or would have the author look at.
import type { Reporter } from "../../diagnostics/reporter.js";
import { pathSpan } from "../../diagnostics/span.js";
import type { Section } from "../../policy/ir.js";
import { isPlainGrant } from "../../policy/statements.js";
import { einitClass, kernelClass } from "../../runtime/security/event.js";
import { mayGrant, outcomesOfBody } from "../access/outcomes.js";
import { formatPattern, other, type Pattern } from "../access/scopes.js";
import { pathOf } from "../statements/identity.js";
import { channelsOf } from "./needs.js";
import { intersection, type Names, selectorsOf } from "./patterns.js";
import type { Plan } from "./plan.js";
import type { Sheet } from "./sheet.js";
import type { Subject } from "./subject.js";

export function advise(
  plan: Plan,
  subjects: readonly Subject[],
  sheetOf: (path: string) => Sheet,
  reporter: Reporter,
): void {
  for (const { grant, cause } of plan.kept) {
    const what = grant.rule.site.span === grant.span ? formatPattern(grant) : "use nonsecurity._";
    reporter.report("grant-kept", grant.span, { what, cause });
  }
  const judged = subjects.filter((it) => it.given.isChosen && !it.isTests && it.doubt === undefined);
  for (const subject of judged) {
    const { events, given, survey } = subject;
    const keys = new Set(survey.grants.map(({ key }) => key));
    const own = plan.replacements.filter(({ grant }) => keys.has(grant.key));
    const isChannel = ({ event, selectors: { src, dst } }: Pattern): boolean =>
      event === "request" && src !== undefined && dst !== undefined && given.recorded === undefined;
    for (const { grant, pieces } of own)
      if (pieces.length === 0 && isChannel(grant))
        reporter.report("grant-without-channel", grant.span, { ...partiesOf(grant.selectors), isRemoved: true });
    const excesses = new Map<string, Names | undefined>();
    for (const section of events.policy.sections.filter(grantsByCondition)) {
      const key = `${formatPattern(section)}\n${pathOf(section.span)}`;
      if (!excesses.has(key)) excesses.set(key, excessOf(plan, subject, section, sheetOf));
      const excess = excesses.get(key);
      if (excess === undefined) continue;
      const example = formatPattern({ event: section.event, selectors: exampleOf(section, excess) });
      if (!isChannel(section)) reporter.report("broad-rule", section.span, { example });
      else reporter.report("grant-without-channel", section.span, { ...partiesOf(excess), isRemoved: false });
    }
    if (given.recorded !== undefined) reportUnusedChannels(plan, subject, reporter);
  }
  reportUnjudged(judged, reporter);
  if (plan.replacements.length > 0) reportGuess(judged, reporter);
}

function reportGuess(subjects: readonly Subject[], reporter: Reporter): void {
  const guessed = subjects.flatMap(({ events, given: { init, recorded } }) =>
    init && !recorded ? { events, init } : [],
  );
  const started = new Set(
    guessed.flatMap(({ events, init }) => [einitClass, ...events.foreign, ...init.tasks.map((it) => it.className)]),
  );
  const classes = new Set(guessed.flatMap(({ events }) => [...events.policy.classes.keys()]));
  const unstarted = [...classes].filter((name) => !started.has(name));
  if (guessed[0]) reporter.report("needs-from-init", pathSpan(guessed[0].init.path), { unstarted });
}

function partiesOf({ src = "", dst = "" }: Names): { src: string; dst: string } {
  return { src, dst };
}

function exampleOf({ event }: Pattern, names: Names): Pattern["selectors"] {
  return selectorsOf(names, event === "execute" ? ["src", "dst"] : ["src", "dst", "endpoint", "method"]);
}

/** An event that a condition or a stateful rule may grant, though no solution that has the rule needs it. */
function excessOf(plan: Plan, subject: Subject, section: Section, sheetOf: (path: string) => Sheet): Names | undefined {
  const { event, span } = section;
  const readers = plan.readersOf(sheetOf(pathOf(span)));
  return subject.events.find(
    section,
    (names) => !plan.isNeeded(readers, event, names) && mayGrant(subject.events.outcomes(event, names)),
  );
}

function grantsByCondition({ body }: Section): boolean {
  return mayGrant(outcomesOfBody(body.filter((it) => !isPlainGrant(it) || it.site.method !== "grant")));
}

function reportUnjudged(subjects: readonly Subject[], reporter: Reporter): void {
  const isGranted = ({ events, survey }: Subject, dst: string): boolean =>
    survey.grants.some(({ event, selectors }) => {
      const both = event === "request" ? intersection(selectors, { dst }) : undefined;
      return both && events.find({ event, selectors: both });
    });
  const served = subjects.flatMap((it) => it.events.foreign.filter((name) => name !== other && isGranted(it, name)));
  const hasQueries = subjects.some(
    ({ given, survey, events }) =>
      given.recorded === undefined && survey.grants.some((it) => it.event === "security" && events.find(it)),
  );
  const servers = [...new Set(served)];
  const started = [...new Set(subjects.flatMap(({ given, onDemand }) => (given.recorded ? [] : onDemand)))];
  if (subjects[0] && (servers.length + started.length > 0 || hasQueries))
    reporter.report("calls-not-judged", pathSpan(subjects[0].events.policy.path), { servers, started, hasQueries });
}

function reportUnusedChannels(plan: Plan, subject: Subject, reporter: Reporter): void {
  for (const { id, src, dst, span } of channelsOf(subject.given.init)) {
    const isUsed = (names: Names): boolean => plan.isNeeded([subject], "request", names);
    if (dst !== kernelClass && !subject.events.find({ event: "request", selectors: { src, dst } }, isUsed))
      reporter.report("channel-not-recorded", span, { id, src, dst });
  }
}
