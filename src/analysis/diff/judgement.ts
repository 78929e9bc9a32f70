import { placeOf } from "../../diagnostics/span.js";
import type { Access } from "../access/access.js";
import { type Verdict, verdictOf } from "../access/outcomes.js";
import { quote } from "../statements/quote.js";
import { formatPattern } from "../access/scopes.js";
import { compareConditions, type Comparison, type Condition } from "./conditions.js";
import type { Side } from "./side.js";

export interface DifferingBinding {
  readonly place: string;
  readonly selectors: string;
  /** The rules that differ, or all of them if none does. */
  readonly rules: readonly string[];
}

export interface Judgement extends Comparison {
  readonly before: Verdict;
  readonly after: Verdict;
  /** The bindings that apply to the access in only one of the policies, or that differ. */
  readonly removed: readonly DifferingBinding[];
  readonly added: readonly DifferingBinding[];
}

/** Judges each pair of conditions once. Equal judgements are one object, so that their accesses can be listed together. */
export function judgeOf(old: Side, now: Side): (before: Access, after: Access) => Judgement | undefined {
  const ids = new Map([...old.scopes, ...now.scopes].map((scope, id) => [scope, id]));
  const keyOf = ({ outcomes, needsMessage, scopes }: Access): string =>
    `${outcomes} ${needsMessage} ${scopes.map((scope) => ids.get(scope)).join()}`;
  const known = new Map<string, Judgement | undefined>();
  const distinct = new Map<string, Judgement>();

  function judge(before: Condition, after: Condition): Judgement | undefined {
    const comparison = compareConditions(before, after);
    if (comparison === undefined) return undefined;
    const verdicts = { before: verdictOf(before.outcomes), after: verdictOf(after.outcomes) };
    const judgement = { ...comparison, ...verdicts, removed: onlyIn(before, after), added: onlyIn(after, before) };
    const key = JSON.stringify(judgement);
    if (!distinct.has(key)) distinct.set(key, judgement);
    return distinct.get(key);
  }

  return (before, after) => {
    const key = `${keyOf(before)};${keyOf(after)}`;
    if (!known.has(key)) known.set(key, judge(old.condition(before), now.condition(after)));
    return known.get(key);
  };
}

function onlyIn({ prints, sections }: Condition, other: Condition): DifferingBinding[] {
  const keptSections = new Set(other.sections.map((section) => other.prints.ofSection(section)));
  const keptRules = new Set(other.sections.flatMap(({ body }) => body.map((it) => other.prints.ofStatement(it))));
  return sections
    .filter((section) => !keptSections.has(prints.ofSection(section)))
    .map((section) => {
      const differing = section.body.filter((it) => !keptRules.has(prints.ofStatement(it)));
      const rules = (differing.length > 0 ? differing : section.body).map((it) => quote(it));
      return { place: placeOf(section.span), selectors: formatPattern(section), rules };
    });
}
