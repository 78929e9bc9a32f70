// What `tighten` left, guessed or would have the author look at.
import type { Reporter } from "../../diagnostics/reporter.js";
import { pathSpan } from "../../diagnostics/span.js";
import type { Section } from "../../policy/ir.js";
import { isPlainGrant } from "../../policy/statements.js";
import { einitClass, kernelClass, serverSide } from "../../runtime/security/event.js";
import { mayGrant, outcomesOfBody } from "../access/outcomes.js";
import { formatPattern, other, type Pattern } from "../access/scopes.js";
import { pathOf } from "../statements/identity.js";
import { channelsOf } from "./needs.js";
import { type Names, selectorsOf } from "./patterns.js";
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
  for (const subject of subjects.filter((it) => it.given.isChosen && !it.isTests && it.doubt === undefined)) {
    const { events, given, survey } = subject;
    const keys = new Set(survey.grants.map(({ key }) => key));
    const own = plan.replacements.filter(({ grant }) => keys.has(grant.key));
    const isChannel = ({ event, selectors: { src, dst } }: Pattern): boolean =>
      event === "request" && src !== undefined && dst !== undefined && given.recorded === undefined;
    for (const { grant, pieces } of own)
      if (pieces.length === 0 && isChannel(grant))
        reporter.report("grant-without-channel", grant.span, { ...partiesOf(grant.selectors), isRemoved: true });
    for (const section of events.policy.sections) {
      const excess = excessOf(plan, subject, section, sheetOf);
      if (excess === undefined) continue;
      const example = formatPattern({ event: section.event, selectors: exampleOf(section, excess) });
      if (!isChannel(section)) reporter.report("broad-rule", section.span, { example });
      else reporter.report("grant-without-channel", section.span, { ...partiesOf(excess), isRemoved: false });
    }
    reportUnjudged(subject, reporter);
    if (given.recorded !== undefined) reportUnusedChannels(plan, subject, reporter);
    else if (own.length > 0 && given.init !== undefined) {
      const started = new Set([...events.foreign, einitClass, ...given.init.tasks.map((it) => it.className)]);
      const unstarted = [...events.policy.classes.keys()].filter((name) => !started.has(name));
      reporter.report("needs-from-init", pathSpan(given.init.path), { unstarted });
    }
  }
}

function partiesOf({ src = "", dst = "" }: Names): { src: string; dst: string } {
  return { src, dst };
}

function exampleOf({ event }: Pattern, names: Names): Pattern["selectors"] {
  return selectorsOf(names, event === "execute" ? ["src", "dst"] : ["src", "dst", "endpoint", "method"]);
}

/** An event that a condition or a stateful rule may grant, though no solution that has the rule needs it. */
function excessOf(plan: Plan, subject: Subject, section: Section, sheetOf: (path: string) => Sheet): Names | undefined {
  const { event, body, span } = section;
  if (!mayGrant(outcomesOfBody(body.filter((it) => !isPlainGrant(it) || it.site.method !== "grant")))) return undefined;
  const readers = plan.readersOf(sheetOf(pathOf(span)));
  return subject.events.find(
    section,
    (names) => !plan.isNeeded(readers, event, names) && mayGrant(subject.events.outcomes(event, names)),
  );
}

function reportUnjudged({ events, survey, given }: Subject, reporter: Reporter): void {
  const grants = survey.grants.filter(({ event }) => event === "request");
  const isGranted = (name: string): boolean =>
    grants.some(({ event, selectors }) => {
      const key = serverSide(event);
      return (selectors[key] ?? name) === name && events.find({ event, selectors: { ...selectors, [key]: name } });
    });
  const servers = events.foreign.filter((name) => name !== other && isGranted(name));
  const hasQueries =
    given.recorded === undefined && survey.grants.some((it) => it.event === "security" && events.find(it));
  if (servers.length > 0 || hasQueries)
    reporter.report("calls-not-judged", pathSpan(events.policy.path), { servers, hasQueries });
}

function reportUnusedChannels(plan: Plan, subject: Subject, reporter: Reporter): void {
  for (const { id, src, dst, span } of channelsOf(subject.given.init)) {
    const isUsed = (names: Names): boolean => plan.isNeeded([subject], "request", names);
    if (dst !== kernelClass && !subject.events.find({ event: "request", selectors: { src, dst } }, isUsed))
      reporter.report("channel-not-recorded", span, { id, src, dst });
  }
}
