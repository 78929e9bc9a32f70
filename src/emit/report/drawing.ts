import type { Verdict } from "../../analysis/access/outcomes.js";

export interface DrawnNode {
  readonly id: string;
  /** The first is its name. */
  readonly lines: readonly string[];
  /** `faint` is a class with no description or a state that is never reached; `start` leads to the initial state. */
  readonly style: "plain" | "faint" | "start";
}

export interface DrawnEdge {
  readonly from: string;
  readonly to: string;
  readonly lines: readonly string[];
  readonly verdict?: Verdict;
  readonly isDashed?: boolean;
}

/** A graph, apart from the language that it is printed in. Ids are ours, and all else is the user's text. */
export interface Drawing {
  readonly title: string;
  readonly nodes: readonly DrawnNode[];
  readonly edges: readonly DrawnEdge[];
}

export const verdictColors = { always: "#1a7f4b", conditional: "#b26a00", never: "#c62f3e" } as const;
