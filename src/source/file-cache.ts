import type { Reporter } from "../diagnostics/reporter.js";
import type { HeldReports } from "./ginger/held-reports.js";
import type { OpenVariable } from "./ginger/open-variables.js";
import type { StatedValue } from "./settings.js";
import type { SourceFile } from "./source-file.js";
import type { Listing } from "./walk.js";

/** A description, ready to parse. */
export interface Prepared {
  /** Undefined when it could not be read. */
  readonly file: SourceFile | undefined;
  /** If it uses Ginger, its text before the expansion and that of each file that it included. */
  readonly templates: readonly SourceFile[];
  /** The Ginger variables with no value that could have made it another text. */
  readonly open: readonly OpenVariable[];
  /** What went wrong on the way, not yet reported. */
  readonly faults: HeldReports;
}

/** A prepared file, with all that decided what it became. */
export interface Preparation {
  readonly prepared: Prepared;
  readonly values: ReadonlyMap<string, StatedValue>;
  /** Ginger's variables and folders, if it uses Ginger. */
  readonly gingerSettings: string | undefined;
  /** The paths that were read for it. */
  readonly used: readonly string[];
}

export interface Unreadable {
  /** Says why the file could not be read. */
  report(reporter: Reporter): void;
  readonly text?: string;
}

/** The work on files that the solutions of one project share. Files go by their identity, folders by their path. */
export class FileCache {
  readonly identities = new Map<string, string>();
  readonly decoded = new Map<string, SourceFile | Unreadable>();
  readonly preparations = new Map<string, Preparation[]>();
  readonly listings = new Map<string, Listing>();
  /** The names in a folder, unless a template among its files makes them depend on variables. */
  readonly indexes = new Map<string, ReadonlyMap<string, readonly string[]>>();
}

/** A parser that takes each prepared file once. Its faults join the file's. */
export function onceForEach<Tree>(
  parse: (file: SourceFile, reporter: Reporter) => Tree,
): (prepared: Prepared) => Tree | undefined {
  const trees = new WeakMap<Prepared, Tree | undefined>();
  return (prepared) => {
    if (!trees.has(prepared)) trees.set(prepared, prepared.file && parse(prepared.file, prepared.faults));
    return trees.get(prepared);
  };
}
