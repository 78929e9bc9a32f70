// Decides which grants go, and what takes their place. A grant adds a rule and never a denial, so it matters only to
// the events for which no other rule runs, and to the audit log.
import type { KeptCause } from "../../diagnostics/messages/tighten.js";
import type { Selectors, Statement } from "../../policy/ir.js";
import { type EventKind, eventKinds, serverSide } from "../../runtime/security/event.js";
import { groupBy } from "../../source/group-by.js";
import { mayGrant } from "../access/outcomes.js";
import { other, type Pattern } from "../access/scopes.js";
import type { Grant, IncludeSpot, RuleSpot } from "./grants.js";
import type { Need } from "./needs.js";
import {
  answersTo,
  beyond,
  broadestFirst,
  inReadingOrder,
  intersection,
  type Names,
  PatternSet,
  selectorsOf,
} from "./patterns.js";
import { isAudited, Rest, signatureOf } from "./rest.js";
import type { Sheet } from "./sheet.js";
import type { Subject } from "./subject.js";

/** A narrow grant, with all its selectors. */
export interface Piece extends Pattern {
  readonly rule: Statement;
  /** Given if it goes to the end of this file, as the grant's own is shared with a solution that lacks its classes. */
  readonly movedTo: Sheet | undefined;
}

export interface Replacement {
  readonly grant: Grant;
  readonly spot: RuleSpot | IncludeSpot;
  readonly pieces: readonly Piece[];
}

export interface Kept {
  readonly grant: Grant;
  readonly cause: KeptCause;
}

type Uses = readonly [Use, ...Use[]];

/** A grant in one of the solutions that have it. */
interface Use {
  readonly subject: Subject;
  readonly grant: Grant;
}

export class Plan {
  readonly replacements: Replacement[] = [];
  /** The grants that stay broader than needed. */
  readonly kept: Kept[] = [];
  readonly #subjects: readonly Subject[];
  readonly #needs: ReadonlyMap<Subject, PatternSet<Need>>;
  readonly #pieces: ReadonlyMap<Subject, PatternSet<Piece>>;

  constructor(subjects: readonly Subject[]) {
    this.#subjects = subjects;
    this.#needs = new Map(subjects.map((it) => [it, new PatternSet<Need>()]));
    this.#pieces = new Map(subjects.map((it) => [it, new PatternSet<Piece>()]));
    for (const subject of subjects) for (const need of subject.needs) this.#needs.get(subject)?.add(need);
    const uses = subjects.flatMap((subject) => subject.survey.grants.map((grant) => ({ subject, grant })));
    const all = [...groupBy(uses, ({ grant }) => grant.key).values()].filter((same) =>
      same.some(({ subject }) => subject.given.isChosen && !subject.isTests),
    );
    for (const event of eventKinds) {
      const gone = this.#replace(all.filter(([{ grant }]) => grant.event === event));
      if (event === "request") this.#needAnswers(gone);
    }
  }

  needsOf(subject: Subject): readonly Need[] {
    return this.#needs.get(subject)?.all ?? [];
  }

  isNeeded(subjects: readonly Subject[], event: EventKind, names: Names): boolean {
    return subjects.some((it) => this.#needs.get(it)?.has(event, names));
  }

  readersOf(sheet: Sheet): Subject[] {
    return this.#subjects.filter(({ sheets }) => sheets.includes(sheet));
  }

  /** Of the grants of one kind of event. Returns the rules that go. */
  #replace(grants: readonly Uses[]): ReadonlySet<Statement> {
    const rulesOf = (some: readonly Uses[]): Set<Statement> => new Set(some.flat().map(({ grant }) => grant.rule));
    const withoutAny = new Rest(rulesOf(grants));
    let broad: Uses[] = [];
    for (const uses of grants.filter((it) => this.#isBroad(it, withoutAny))) {
      const cause = causeToKeep(uses);
      if (cause === undefined) broad.push(uses);
      else if (cause !== "marked") this.kept.push({ grant: uses[0].grant, cause });
    }
    // One that turns out to stay may leave others with nothing in excess.
    for (;;) {
      const before = new Rest(rulesOf(broad));
      const ordered = broadestFirst(
        broad.filter((it) => this.#isBroad(it, before)).map((uses) => ({ ...uses[0].grant, uses })),
      );
      const rest = new Rest(rulesOf(ordered.map(({ uses }) => uses)));
      const added = new Map(this.#subjects.map((it) => [it, new PatternSet<Piece>()]));
      const results = ordered.map(({ uses }) => ({ uses, ...this.#piecesFor(uses, rest, added) }));
      const whole = results.filter(({ isWhole }) => isWhole);
      for (const { uses, cause } of whole.length > 0 ? whole : results)
        if (cause !== undefined) this.kept.push({ grant: uses[0].grant, cause });
      broad = results.flatMap(({ uses, isWhole }) => (isWhole ? [] : [uses]));
      if (whole.length > 0) continue;
      for (const { uses, pieces } of results) {
        const [{ grant }] = uses;
        if (typeof grant.spot === "object") this.replacements.push({ grant, spot: grant.spot, pieces });
      }
      for (const [subject, { all }] of added) for (const piece of all) this.#pieces.get(subject)?.add(piece);
      return rulesOf(broad);
    }
  }

  /** It lets through an event that no solution needs and `rest` might not, or it would for any server that is added. */
  #isBroad(uses: Uses, rest: Rest): boolean {
    const sharers = uses.map(({ subject }) => subject);
    return uses.some(({ subject, grant, grant: { event, selectors } }) => {
      const isExcess = (names: Names): boolean =>
        !this.isNeeded(sharers, event, names) &&
        mayGrant(subject.events.outcomes(event, names)) &&
        !rest.hasRule(subject, event, names);
      if (subject.isTests || !isExcess(selectors)) return false;
      const server = selectors[serverSide(event)] ?? selectors.interface ?? selectors.component;
      return server === undefined || subject.events.find(grant, isExcess) !== undefined;
    });
  }

  #piecesFor(
    uses: Uses,
    rest: Rest,
    added: ReadonlyMap<Subject, PatternSet<Piece>>,
  ): { pieces: Piece[]; isWhole: boolean; cause: KeptCause | undefined } {
    const sharers = uses.map(({ subject }) => subject);
    const wanted = uses.flatMap(({ subject, grant }) =>
      [...this.needsOf(subject), ...(isAudited(subject, grant.rule) ? rest.deciding(subject) : [])].flatMap(
        (need: Need) => {
          const selectors = need.event === grant.event ? intersection(grant.selectors, need.selectors) : undefined;
          return selectors ? { subject, grant, event: grant.event, selectors, isTested: need.isTested === true } : [];
        },
      ),
    );
    const placed = wanted.map((it) => ({ ...it, need: it.selectors, ...this.#place(it, it.selectors, sharers) }));
    const pieces: Piece[] = [];
    let cause: KeptCause | undefined;
    const ordered = broadestFirst(placed).sort((a, b) => Number(a.isTested) - Number(b.isTested));
    for (const { subject, grant, event, need, selectors, movedTo, dropped, isTested } of ordered) {
      const { rule } = grant;
      const signature = isAudited(subject, rule) ? signatureOf(rule) : undefined;
      const isAlike = (it: Piece): boolean => signature === undefined || signatureOf(it.rule) === signature;
      const isLost = (names: Names): boolean =>
        !added.get(subject)?.has(event, names, isAlike) &&
        !rest.hasRule(subject, event, names, signature) &&
        mayGrant(subject.events.outcomes(event, names));
      if (!subject.events.find({ event, selectors: need }, isLost)) continue;
      if (dropped.length > 0) cause ??= dropped.includes(other) ? "unnamed" : "unshared";
      if (isTested) cause ??= "tested";
      // A grant of one method that tests call from anywhere is meant for all, and a list of pairs would only hide that.
      const isForAll = isTested && grant.selectors.method !== undefined;
      if (isForAll || Object.keys(beyond(selectors, grant.selectors)).length === 0)
        return { pieces, isWhole: true, cause };
      const piece = { event, selectors, rule, movedTo };
      pieces.push(piece);
      for (const it of movedTo ? this.readersOf(movedTo) : sharers) added.get(it)?.add(piece);
    }
    return { pieces: inReadingOrder(pieces), isWhole: false, cause };
  }

  /** A class that cannot be named in the grant's file or in the solution's own is left out of the selectors. */
  #place(
    { subject, grant }: Use,
    selectors: Selectors,
    sharers: readonly Subject[],
  ): { selectors: Selectors; movedTo: Sheet | undefined; dropped: string[] } {
    const extra = beyond(selectors, grant.selectors);
    const unnamedIn = (readers: readonly Subject[]): ("src" | "dst")[] =>
      (["src", "dst"] as const).filter((key) => key in extra && !readers.every((it) => it.canName(extra[key] ?? "")));
    const sides = unnamedIn(sharers);
    const [top] = subject.sheets;
    if (sides.length === 0) return { selectors, movedTo: undefined, dropped: [] };
    if (top?.isOwn && unnamedIn(this.readersOf(top)).length === 0) return { selectors, movedTo: top, dropped: [] };
    const left = sides.includes(serverSide(grant.event)) ? selectorsOf(extra, ["src", "dst"]) : extra;
    const named = selectorsOf({ ...left, ...Object.fromEntries(sides.map((key) => [key, undefined])) });
    const dropped = sides.map((key) => extra[key] ?? "");
    return { selectors: { ...grant.selectors, ...named }, movedTo: undefined, dropped };
  }

  /** A request that stays granted, needed or not, keeps its answers: its client would otherwise be left without one. */
  #needAnswers(gone: ReadonlySet<Statement>): void {
    const rest = new Rest(gone);
    for (const [subject, needs] of this.#needs) {
      if (subject.isTests) continue;
      const granting = rest.scopesOf(subject).filter(({ outcomes }) => mayGrant(outcomes));
      for (const { event, selectors } of [...granting, ...(this.#pieces.get(subject)?.all ?? [])])
        if (event === "request" && mayGrant(subject.events.outcomes(event, selectors)))
          needs.add(...answersTo(selectors));
    }
  }
}

function causeToKeep(uses: Uses): KeptCause | "marked" | undefined {
  const causes = uses.flatMap(({ subject, grant: { spot } }) => {
    // The SDK's own `nonsecurity` may be what declares the classes that the policy does not name.
    const isOpening = typeof spot === "object" && spot.kind === "include" && subject.events.foreign.includes(other);
    return subject.doubt ?? (typeof spot === "string" ? spot : isOpening ? "unnamed" : []);
  });
  return causes[0];
}
