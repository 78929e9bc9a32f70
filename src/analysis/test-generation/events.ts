// From an aim to the text of an event.
import { firstPalSid } from "../../policy/pal/processes.js";
import type { EventType } from "../proof/runs/event-types.js";
import { clientSide } from "../proof/runs/event-types.js";
import type { Runs } from "../proof/runs/runs.js";
import type { Solver } from "../proof/solver/solver.js";
import { and, compare, isIn, join } from "../proof/terms/logic.js";
import { Ranges } from "../proof/terms/ranges.js";
import { leavesOf } from "../proof/terms/rewrite.js";
import { type Bool, constant, type Int } from "../proof/terms/term.js";
import { headOf, realNames, variableFor } from "../proof/traces/script.js";
import { palMessage } from "../proof/traces/values.js";
import { type Aim, cellsIn, type Subject } from "./aims.js";
import { type Change, type Party, World } from "./world.js";

export interface Parties {
  readonly client: Party;
  /** For a start, the new process. */
  readonly server: Party;
}

export interface Values {
  /** As PAL. */
  readonly message: string;
  /** What a grant does. */
  readonly changes: readonly Change[];
}

const resourceSids = Ranges.between(101n, BigInt(firstPalSid - 1));

export function sidesOf({ kind }: Pick<EventType, "kind">, { client, server }: Parties): [src: Party, dst: Party] {
  return kind === "security" ? [server, server] : clientSide(kind) === "src" ? [client, server] : [server, client];
}

/** The process that a start would make. The kernel is one process, however often it starts. */
export function newParty({ cast, rulebook }: Runs, world: World, { server }: Pick<EventType, "server">): Party {
  if (server === cast.kernel) return World.stray(server);
  const taken = new Set([...world.names.values(), ...rulebook.policy.classes.keys()]);
  return { name: variableFor(server.name, taken), sid: world.nextSid };
}

/** A start keeps its process in a variable if it `isKept`. */
export function eventText(runs: Runs, type: EventType, parties: Parties, message: string, isKept = false): string {
  const [src, dst] = sidesOf(type, parties);
  const kernel = runs.cast.kernel.className;
  if (type.kind !== "execute")
    return `${headOf(type, src.name, type.kind === "security" ? undefined : dst.name, realNames(runs, type.target))} ${message}`;
  const variable = isKept && dst.name !== kernel ? `${dst.name} <- ` : "";
  return `${variable}execute ${src.name === kernel ? "" : `src=${src.name} `}dst=${type.server.className}`;
}

/** A message with which the aim is met in this world, given what is `demanded` of its keys. */
export function valuesFor(
  solver: Solver,
  world: World,
  subject: Subject,
  parties: Parties,
  { formula, wish }: Pick<Aim, "formula" | "wish">,
  demanded: Bool,
): Values | undefined {
  const rewriter = world.rewriter(...sidesOf(subject.type, parties));
  const needed = rewriter.bool(and(formula, demanded, subject.move.message.consistency()));
  let witness = solver.solve(needed);
  if (typeof witness === "string") return undefined;
  // A resource should look like one, and a stored value should differ from a default.
  const sids = [...cellsIn([formula]), ...subject.writes].flatMap(({ keys }) => keys[0] ?? []);
  const stored = subject.writes.flatMap(({ value }) => (value ? leavesOf(rewriter.int(value)) : []));
  const wishes = [
    wish,
    join(
      "and",
      sids.map((sid) => rewriter.int(sid)).map((sid) => sid.kind === "constant" || isIn(sid, resourceSids)),
    ),
    join(
      "and",
      stored.map((leaf) => compare(">", leaf, constant(1))),
    ),
  ];
  let kept = needed;
  for (const more of wishes.map((it) => rewriter.bool(it)).filter((it) => it !== true)) {
    const better = solver.solve(and(kept, more));
    if (typeof better !== "string") [kept, witness] = [and(kept, more), better];
  }
  const found = witness;
  const valueOf = (term: Int): bigint => found.valueOf(rewriter.int(term));
  const changes = subject.writes.flatMap(({ family, keys, when, value }, at): Change | [] => {
    if (family === undefined || !found.holds(rewriter.bool(when))) return [];
    return {
      family,
      keys: keys.map(valueOf),
      value: value ? valueOf(value) : family.initial,
      author: `${subject.id} ${at}`,
    };
  });
  const values = { valueOf, textOf: ({ name }: { name: string }) => found.texts.get(name) };
  return { message: palMessage(subject.move.message.root, values, (sid) => world.names.get(sid)), changes };
}
