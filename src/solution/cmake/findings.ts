import type { Span } from "../../diagnostics/span.js";
import type { Table } from "./store.js";

/** Said by a command that runs only if the unknowns in `guard` turn out so. */
export interface Guarded {
  readonly guard: string;
  readonly span: Span;
}

/** How things stood at a command that fills in a template. */
export interface Moment {
  readonly variables: Table;
  readonly properties: Table;
}

export interface ImageCall extends Guarded {
  readonly kind: "image" | "tests";
  readonly target: string;
  readonly folder: string;
  /** As written: relative to the folder, and perhaps not known. */
  readonly init: string | undefined;
  readonly policies: readonly string[];
  readonly ginger: string;
  readonly includeFolders: readonly string[];
  /** Unknown arguments that may hold the keywords for those. */
  readonly others: string;
  readonly moment: Moment;
  /** How many copies had been made by then. */
  readonly copiesBefore: number;
}

export interface ClassCall extends Guarded {
  readonly name: string;
  prefix: string | undefined;
  readonly kind: "empty" | "opaque";
  readonly hasPolicy: boolean;
  /** Where its EDL file would be made. */
  readonly path: string;
}

export interface DescriptionCall extends Guarded {
  readonly target: string;
  readonly folder: string;
  readonly path: string;
  readonly module: string | undefined;
}

/** A file that CMake would make from one of the project's. */
export interface Copy extends Guarded {
  readonly from: string;
  readonly to: string;
  /** Undefined when no variable is filled in. */
  readonly moment: Moment | undefined;
}

export interface Target {
  isExecutable: boolean;
  /** Each as written, with the folder that it counts from. */
  readonly sources: { readonly folder: string; readonly paths: readonly string[] }[];
  readonly includeFolders: { readonly folder: string; readonly paths: readonly string[] }[];
  /** The targets that it depends on or links with. */
  needs: string[];
}

/** Something that could not be followed, and that may bear on an image. */
export interface Doubt {
  readonly problem: string;
  readonly span: Span;
  /** It is a file whose text could not even be searched for an image. */
  readonly isUnread?: boolean;
}

/** What the commands of one pass have said, in every arm that may run. */
export class Findings {
  readonly images: ImageCall[] = [];
  readonly classes: ClassCall[] = [];
  readonly descriptions: DescriptionCall[] = [];
  readonly copies: Copy[] = [];
  readonly targets = new Map<string, Target>();
  /** From `include_directories`. */
  readonly includeFolders: Target["includeFolders"] = [];
  readonly doubts: Doubt[] = [];
  /** These matter only if a folder with an image command was never reached. */
  readonly unfollowed: Doubt[] = [];
  /** The last `message (FATAL_ERROR)` that was met. */
  stoppedAt: Span | undefined;

  target(name: string): Target {
    let target = this.targets.get(name);
    if (target === undefined) {
      this.targets.set(name, (target = { isExecutable: false, sources: [], includeFolders: [], needs: [] }));
    }
    return target;
  }
}
