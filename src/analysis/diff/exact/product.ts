import type { Section } from "../../../policy/ir.js";
import { variantOf } from "../../../policy/message-type.js";
import { mayGrant, Outcome } from "../../access/outcomes.js";
import { sectionsOf } from "../../proof/runs/event-types.js";
import { type EventMove, Runs } from "../../proof/runs/runs.js";
import type { Scene } from "../../proof/symbolic/expressions.js";
import { SymbolicMessage } from "../../proof/symbolic/message.js";
import { Store, type Write } from "../../proof/symbolic/store.js";
import { type Decision, SymbolicPolicy } from "../../proof/symbolic/symbolic-policy.js";
import { and, not } from "../../proof/terms/logic.js";
import type { Bool } from "../../proof/terms/term.js";
import { Layouts } from "../layouts.js";
import type { Side } from "../side.js";
import { affectedBy, footprintOf } from "./divergence.js";
import { Lockstep } from "./lockstep.js";
import { type Pair, pairsOf } from "./pairs.js";

/** An event as both versions see it. `expected` is about the new one. */
export interface PairedMove extends EventMove {
  readonly pair: Pair;
  readonly expectedOfOld: EventMove["expected"];
  /** The old version reads the same bytes as the same values. */
  readonly sharesLayout: boolean;
}

/** How one version decides an event, and what it then changes. */
interface Decided extends Pick<Decision, "granted" | "passes"> {
  readonly writes: readonly Write[];
}

/** What a move can ask of one event. */
interface Both {
  readonly now: Decided;
  readonly old: Decided;
  /** That the old version grants it, given that the new one does and that only these objects differ. */
  readonly oldFollows: (apart: ReadonlySet<string>) => Bool;
  readonly store: Store;
}

const denied: Decided = { granted: false, passes: false, writes: [] };

/** `seen` takes the rules in sight. `helped` takes it that the SDK's rules, which are missing, grant what those let pass. */
export type Reading = "seen" | "helped";

/** Both policies side by side, each with its own state, on the processes and events of the new version. */
export class Product {
  readonly runs: Runs;
  readonly pairs: readonly Pair[];
  readonly #old: SymbolicPolicy;
  readonly #layouts = new Layouts();
  readonly #lockstep: Lockstep;
  /** The objects that may differ though both versions have granted every event. */
  readonly #apart: ReadonlySet<string>;
  /** Classes that neither version ever starts. Their rules still count: the policies may be parts, or lack the SDK's. */
  readonly #unstarted: ReadonlySet<string>;
  readonly #backgrounds = new Map<Reading, readonly PairedMove[]>();
  #refusals: readonly PairedMove[] | undefined;

  /** Throws `LimitReached`, as may each method. */
  constructor(old: Side, now: Side) {
    this.#old = new SymbolicPolicy(old.policy, "old ");
    this.runs = new Runs(now.policy, { others: [old], pools: this.#old.pools });
    this.pairs = pairsOf(old, now, this.runs.cast);
    this.#lockstep = new Lockstep(old.withinPoolsOf(now), now, this.pairs);
    this.#apart = this.#lockstep.apartAfter([]);
    const starts = this.pairs.filter(({ type, before }) => {
      return type.kind === "execute" && (mayGrant(type.access.outcomes) || mayGrant(before.outcomes));
    });
    const started = new Set(starts.map(({ type }) => type.server.className));
    this.#unstarted = new Set(this.runs.cast.roles.map(({ className }) => className).filter((it) => !started.has(it)));
  }

  /** The runs of the new version. The old one's state follows each event that it grants too. */
  background(reading: Reading): readonly PairedMove[] {
    const known = this.#backgrounds.get(reading);
    if (known !== undefined) return known;
    const moves = this.pairs.flatMap((pair) => {
      const { kind, server, clients } = pair.type;
      if (kind !== "execute" && footprintOf(pair).changed.size === 0) return [];
      if (kind === "execute" && this.#unstarted.has(server.className) && reading === "seen") {
        const type = { ...pair.type, clients: clients.filter((it) => it === this.runs.cast.kernel) };
        return this.#move({ ...pair, type }, reading, ["any", "any"], () => true);
      }
      return this.#move(pair, reading, ["grant", "any"], ({ old, now, oldFollows, store }) => {
        // Where only the state could make the old version deny, that is a widening, and what comes after it matters less.
        const mayBeWider = pair.judgement !== undefined && pair.judgement.change !== "narrower";
        const follows = !mayBeWider || oldFollows(this.#apart);
        write(store, now.writes, true);
        write(store, old.writes, follows);
        return now.granted;
      });
    });
    const possible = moves.filter(({ guard }) => guard !== false);
    this.#backgrounds.set(reading, possible);
    return possible;
  }

  /** Events that only the old version grants, and that change its state. */
  get refusals(): readonly PairedMove[] {
    if (this.#refusals !== undefined) return this.#refusals;
    const calls = this.pairs.filter(({ type }) => type.kind !== "execute");
    const causes = this.pairs.filter((pair) => pair.judgement !== undefined);
    const moves = [...new Set([...causes, ...affectedBy(causes, calls)])]
      .filter((pair) => pair.type.kind !== "execute" && footprintOf(pair).changed.size > 0)
      .map((pair) =>
        this.#move(pair, "seen", ["deny", "grant"], ({ old, now, store }) => {
          write(store, old.writes, true);
          return old.writes.length > 0 && and(old.granted, not(now.granted));
        }),
      );
    return (this.#refusals = moves.filter(({ guard }) => guard !== false));
  }

  /** An event that only the new version grants, in runs that have these refusals. */
  onlyNew(pairs: readonly Pair[], reading: Reading, refusals: readonly PairedMove[]): PairedMove[] {
    const apart = this.#lockstep.apartAfter(refusals.map(({ pair }) => pair));
    return pairs.map((pair) =>
      this.#move(pair, reading, ["grant", "deny"], ({ now, oldFollows }) => and(now.granted, not(oldFollows(apart)))),
    );
  }

  onlyOld(pair: Pair): PairedMove {
    return this.#move(pair, "seen", ["deny", "grant"], ({ old, now }) => and(old.granted, not(now.granted)));
  }

  #move(
    pair: Pair,
    reading: Reading,
    [expected, expectedOfOld]: readonly [EventMove["expected"], EventMove["expected"]],
    happen: (both: Both) => Bool,
  ): PairedMove {
    const { type, before, old } = pair;
    const [oldLayout, layout] = [old?.method, type.method].map((method) => method?.[variantOf(type.kind)]);
    const sharesLayout =
      oldLayout !== undefined &&
      layout !== undefined &&
      !this.#layouts.ofFields(oldLayout.parameters, layout.parameters);
    const both = (scene: Scene): Bool => {
      // With another layout, fields of one name and type are still the same values.
      const message = sharesLayout ? scene.message : new SymbolicMessage(this.runs.symbols, oldLayout);
      const start = [...scene.store.writes];
      const decide = (policy: SymbolicPolicy, sections: readonly Section[], of: SymbolicMessage): Decided => {
        const store = new Store(this.runs.symbols, start);
        const { granted, passes } = policy.decide(sections, { ...scene, store, message: of });
        return { granted: reading === "seen" ? granted : passes, passes, writes: store.writes.slice(start.length) };
      };
      const was = old && !before.needsMessage ? decide(this.#old, sectionsOf(before), message) : denied;
      const now = type.access.needsMessage
        ? denied
        : decide(this.runs.symbolic, sectionsOf(type.access), scene.message);
      const oldFollows = (apart: ReadonlySet<string>): Bool => {
        const alwaysHasRule = reading === "helped" || (before.outcomes & Outcome.none) === 0;
        // A reading with another layout may give a shared statement other values.
        if (was === denied || (!sharesLayout && oldLayout !== layout)) return was.granted;
        const rest = decide(this.#old, this.#lockstep.inDoubt(pair, apart), message);
        return and(rest.passes, alwaysHasRule || was.granted);
      };
      const counts = happen({ old: was, now, oldFollows, store: scene.store });
      return and(counts, sharesLayout || message.consistency());
    };
    return { ...this.runs.move(type, both, expected), pair, expectedOfOld, sharesLayout };
  }
}

function write(store: Store, writes: readonly Write[], condition: Bool): void {
  for (const { family, keys, value, when } of writes) store.write(family, keys, value, and(when, condition));
}
