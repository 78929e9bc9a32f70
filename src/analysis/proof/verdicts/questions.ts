// Each claim becomes the question whether a run can set one flag.
import type { Claim, FlowClaim, GoalEvent, GoalVariable } from "../../../goals/model.js";
import type { EventType } from "../runs/event-types.js";
import type { EventMove, RunMove, Runs } from "../runs/runs.js";
import type { Scene } from "../symbolic/expressions.js";
import { SymbolicMessage } from "../symbolic/message.js";
import { cellsOf } from "../symbolic/models/per-sid.js";
import { Store, type Write } from "../symbolic/store.js";
import { and, is, not } from "../terms/logic.js";
import { type Bool, constant, type Family, type Leaf } from "../terms/term.js";
import type { Question } from "../traces/finder.js";
import { Watcher } from "./watcher.js";

const flag = (name: string): Family => ({ ...cellsOf(name, 0, 1), isPerSid: false });
/** What is looked for has happened. */
const happened = flag("(happened)");
/** For `only after`: there has been a B, and no C since. */
const armed = flag("(armed)");
const noteIt: Write = { family: happened, keys: [], value: constant(1), when: true };

/** Whether a run can end with one of these moves. What they would change does not matter. */
export function endingIn(
  runs: Runs,
  last: readonly RunMove[],
  before: Iterable<RunMove> = runs.changes.values(),
): Question {
  const moves = [...last.map((move) => ({ ...move, writes: [noteIt] })), ...before];
  return { system: runs.system(moves), target: is(runs.symbols.cell(happened), 1) };
}

/** A granted event of which something held before it. */
export function grantedWhen(runs: Runs, type: EventType, condition: (scene: Scene) => Bool): EventMove {
  return runs.move(type, (scene) => and(condition(scene), runs.decide(type, scene).granted));
}

/** Whether some run has what a claim is about: for `only after`, an event that comes without leave. */
export function questionOf(runs: Runs, variables: readonly GoalVariable[], claim: Exclude<Claim, FlowClaim>): Question {
  const { symbols, cast } = runs;
  const watcher = new Watcher(runs, variables);
  const concerned = (event: GoalEvent | undefined): EventType[] =>
    runs.grantable.filter((it) => event && watcher.concerns(event, it));
  const moves = new Map<EventType, RunMove>(runs.changes);
  let last: RunMove[];
  if (claim.kind === "state") {
    const guard = watcher.holds(claim.condition, { store: new Store(symbols), message: new SymbolicMessage(symbols) });
    last = [{ kind: "look", guard, writes: [], isFree: true }];
  } else {
    const lacksLeave = claim.kind !== "order" || is(symbols.cell(armed), 0);
    last = concerned(claim.event).map((type) =>
      grantedWhen(runs, type, (scene) => and(watcher.matches(claim.event, type, scene), lacksLeave)),
    );
  }
  if (claim.kind === "order") {
    const { after, until } = claim;
    for (const type of [...concerned(after).filter((it) => moves.has(it)), ...concerned(until)]) {
      const watch = (scene: Scene): Bool => {
        // An event that is both counts as a B, since only a C strictly after it takes the leave away.
        scene.store.write(armed, [], constant(0), watcher.matches(until, type, scene));
        scene.store.write(armed, [], constant(1), watcher.matches(after, type, scene));
        return true;
      };
      moves.set(type, grantedWhen(runs, type, watch));
    }
  }

  // A variable that the last event does not speak of is any process of the run, even one that starts later.
  const { condition, parties } = claim.kind === "state" ? { condition: claim.condition, parties: [] } : claim.event;
  const spoken = [...(condition?.variables ?? []), ...parties.flatMap((it) => (it.excludes ? [] : it.subject))];
  const others = watcher.sids.filter((sid, index) => !spoken.includes(index) && sid !== cast.kernelSid);
  const asked = (started: readonly Leaf[]): Question => {
    const noting = last.map((move) => ({ ...move, writes: [...(started.length > 0 ? move.writes : []), noteIt] }));
    const haveStarted = started.map((sid) => not(is(symbols.cell(cast.cells, [sid]), 0)));
    const classes = variables.map(({ className }) => className);
    return {
      system: runs.system([...moves.values(), ...noting], classes),
      target: and(is(symbols.cell(happened), 1), ...haveStarted),
      names: variables.map(({ name }) => name),
    };
  };
  return { ...asked(others), easier: others.length > 0 ? asked([]) : undefined };
}
