import { Reporter } from "../../diagnostics/reporter.js";
import type { Span } from "../../diagnostics/span.js";
import { wordsOf } from "./detect.js";
import { Costs, Run, unlessStopped } from "./run.js";
import { type Piece, textOfPiece } from "./values.js";

const lostBreak = ["Ginger drops the line break after this tag, and so joins two lines", "add an empty line"] as const;

/**
 * Warns at each place of a finished run where Jinja's reading gives another policy. To know, the template is run again
 * with that place alone read as Jinja does. All such trials share one budget; once it is spent, every doubt is a warning.
 */
export function warnOfJinja(run: Run, pieces: readonly Piece[], render: (trial: Run) => readonly Piece[]): void {
  const costs = new Costs();
  const text = pieces.map(textOfPiece).join("");
  /** Undefined if the policy stays the same, and otherwise the trial's output up to where it departs. */
  const tryOut = (asJinja: (span: Span) => boolean): readonly Piece[] | undefined => {
    const trial = new Run(new Reporter(), run.at, costs);
    trial.asJinja = asJinja;
    const departure = unlessStopped(() => {
      trial.step(100);
      const output = render(trial);
      return { before: upToDeparture(trial, output, text) };
    });
    return departure ? departure.before : [];
  };
  const joined = run.breaks.size > 0 ? tryOut((span) => run.breaks.has(span)) : undefined;
  const tag = joined?.findLast(({ span }) => run.breaks.has(span))?.span;
  const [anyTag] = run.breaks;
  if (joined && costs.isSpent)
    run.surprise(["this template is too large to tell whether a dropped line break joins two lines"], anyTag);
  else if (joined) run.surprise(lostBreak, tag ?? anyTag);
  const all = [...run.differences];
  const telling = all.filter(([place]) => costs.isSpent || tryOut((span) => span === place));
  // One reading can lead to a place that this run never doubted.
  const tellTogether = telling.length === 0 && all.length > 0 && tryOut((span) => !run.breaks.has(span));
  for (const [span, difference] of tellTogether ? all : telling) run.surprise(difference, span);
}

/** White space and comments do not count. */
function upToDeparture(run: Run, pieces: readonly Piece[], expected: string): readonly Piece[] | undefined {
  const text = pieces.map(textOfPiece).join("");
  run.characters(text.length + expected.length);
  if (text === expected) return undefined;
  const others = wordsOf(expected);
  for (const { 0: word, index } of wordsOf(text)) {
    run.characters(8);
    if (word === others.next().value?.[0]) continue;
    let start = 0;
    return pieces.filter((piece) => (start += textOfPiece(piece).length) <= index + word.length + 1);
  }
  return others.next().done === true ? undefined : pieces;
}
