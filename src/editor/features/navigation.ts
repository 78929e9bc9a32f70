import type { Location } from "../../diagnostics/diagnostic.js";
import { formatLocation, locate } from "../../diagnostics/span.js";
import { isBundled } from "../../source/sources.js";
import { mentionsAt, mentionsOf, type Spot, targetsAt } from "../lookup.js";
import { identityOf, isDeclaration } from "../names/named.js";

/** Each place once, and only those that an editor can open. */
export function openable(locations: readonly Location[]): Location[] {
  return [...new Map(locations.map((it) => [formatLocation(it), it])).values()].filter(({ path }) => !isBundled(path));
}

export function definitions(spot: Spot): Location[] {
  const spans = mentionsAt(spot).flatMap(
    ({ definition, targets }) => definition ?? targets().flatMap(({ span }) => span ?? []),
  );
  return openable(spans.map(locate));
}

export function references(spot: Spot, withDeclaration: boolean): Location[] {
  const targets = targetsAt(spot).filter(({ kind }) => kind !== "keyword" && kind !== "key");
  const mentions = mentionsOf(spot.analysis, targets).filter((it) => withDeclaration || !isDeclaration(it));
  return openable(mentions.map(({ location }) => location));
}

/** The references in the file itself. */
export function highlights(spot: Spot): Location[] {
  const here = mentionsAt(spot);
  const wanted = new Set(
    here.flatMap(({ targets }) =>
      targets()
        .filter(({ kind }) => kind !== "keyword")
        .map(identityOf),
    ),
  );
  const alike = spot.analysis.mentionsIn(spot.path).filter(({ text }) => text === here[0]?.text);
  return openable(
    alike.flatMap(({ targets, location }) => (targets().some((it) => wanted.has(identityOf(it))) ? location : [])),
  );
}
