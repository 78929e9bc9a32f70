import type { ArenaUse } from "./arena.js";

/** What a type takes up in a message. */
export interface Layout {
  readonly size: number;
  readonly alignment: number;
  readonly handles: number;
  /** Undefined for a type with no variable part. */
  readonly arena: ArenaUse | undefined;
  /** How many types are nested in one another here. */
  readonly depth: number;
}
