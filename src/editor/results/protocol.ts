import type { Location } from "../../diagnostics/diagnostic.js";

export type Job = "tests" | "goals";

export interface Order {
  readonly job: Job;
  readonly root: string;
  /** The editor's unsaved texts, by real path. */
  readonly texts: readonly (readonly [string, string | null])[];
}

/** A line of text to show at a place. */
export interface Note {
  readonly location: Location;
  readonly text: string;
}

export type Answer = { readonly notes: readonly Note[] } | { readonly failure: string };
