import { groupBy } from "../../../source/group-by.js";
import { surfaceOf } from "../../../spec/endpoints.js";
import type { Container, Package } from "../../../spec/model.js";
import type { Wire } from "../wire.js";
import type { Version } from "./version.js";

/** A description's successor has its path, or else its name. One that is gone matters only where it was served. */
export function compareDescriptions(wire: Wire, old: Version, now: Version): void {
  const nameOf = ({ kind, name }: Package | Container): string => `${kind} ${name}`;
  const byName = groupBy(now.descriptions.values(), nameOf);
  for (const [path, before] of old.descriptions) {
    const [inPlace, namesakes = []] = [now.descriptions.get(path), byName.get(nameOf(before))];
    const isSuccessor = inPlace?.kind === before.kind && (namesakes.length === 0 || inPlace.name === before.name);
    for (const after of isSuccessor ? [inPlace] : namesakes) {
      if (before.kind === "package" && after.kind === "package" && before.interface)
        wire.compareInterfaces(before.interface, after.interface, after.span);
      if (before.kind !== "package" && after.kind !== "package" && (before.kind === "class" || !old.isFolder))
        wire.compareSurfaces(after.name, surfaceOf(before), surfaceOf(after), after.span);
    }
  }
}
