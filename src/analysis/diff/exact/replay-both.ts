import type { Replayer, Trace } from "../../proof/traces/replay.js";
import type { Line } from "../../proof/traces/script.js";
import type { PairedMove } from "./product.js";

export type Replaying = Pick<Replayer, "replay">;

/** A trace counts only if the modules of both versions decide it as expected. */
export function replayingBoth(old: Replaying, now: Replaying): Replaying {
  return {
    replay(script): Trace | undefined {
      const trace = now.replay(script);
      return trace && old.replay({ sids: script.sids, lines: script.lines.map(asOldSees) }) && trace;
    },
  };
}

/** An event that the old version has no method or class for is denied there, and so changes nothing. */
function asOldSees(line: Line): Line {
  if (line.event === undefined) return line;
  const move = line.event.move as PairedMove;
  const { pair, type, sharesLayout, expectedOfOld: expected } = move;
  if (pair.old === undefined) return { text: "", releases: line.releases };
  const { target, method: own } = pair.old;
  // The text has the new names of the parameters.
  const method = sharesLayout && own && type.method ? { ...type.method, mid: own.mid } : own;
  const given = { ...line.event.given, interface: target.names.interface, component: target.names.component };
  return { ...line, event: { given, move: { ...move, expected, type: { ...type, target, method } } } };
}
