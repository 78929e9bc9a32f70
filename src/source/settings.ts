import type { Span } from "../diagnostics/span.js";
import type { Host } from "./host.js";

/** A variable's value; or where CMake sets it to something that cannot be known; or nothing, if it is never set. */
export type StatedValue = string | { readonly unknownAt: Span } | undefined;

/** A policy file that CMake makes from one of the project's. */
export interface MadePolicy {
  /** Every folder in its path and then its base name, joined by dots. `use` may name it by any tail of that. */
  readonly name: string;
  readonly source: string;
  /** Where it is made, if that is in the project rather than in the build tree. */
  readonly place: string | undefined;
}

/** What a project's CMake files state of one solution. */
export interface Stated {
  valueOf(name: string): StatedValue;
  /** The real IDL, CDL and EDL files, should several have one name. */
  readonly descriptions: readonly string[];
  /** The real paths of the files that CMake fills in, though their names do not end in `.in`. */
  readonly otherTemplates: ReadonlySet<string>;
  /** The folder of the top-level CMakeLists.txt. */
  readonly project: string;
  readonly madePolicies: readonly MadePolicy[];
  /** Searched as if they were the folder of each file. */
  readonly includeFolders: readonly string[];
  /** The classes whose description CMake generates, each with the command that does. */
  readonly emptyClasses: ReadonlyMap<string, Span>;
}

/** How descriptions are found and read. */
export interface Settings {
  readonly host: Host;
  readonly includeDirs: readonly string[];
  /** Folders whose descriptions are all known by name, after the include folders and the including file's own. */
  readonly indexedDirs: readonly string[];
  /** The tops of the projects of named files, for a name that nothing else has. */
  readonly outerDirs: readonly string[];
  readonly stated: Stated | undefined;
  /** Values of the `@VARIABLES@` in `.in` templates. */
  readonly defines: ReadonlyMap<string, string>;
  /** Variables of Ginger templates. Undefined when templates are not to be expanded. */
  readonly templateVariables: ReadonlyMap<string, string | true> | undefined;
  /** Names that are opaque when they have no description. `name.*` covers a namespace. */
  readonly externals: readonly string[];
  /** An opaque name is an error. */
  readonly strict: boolean;
  /** Code is to be generated, so what is unknown is an error rather than a warning. */
  readonly generating: boolean;
}

/** The flags and the configuration come before CMake. As there, `-D NAME` sets the cache's entry too. */
export function variableValue({ defines, stated }: Settings, key: string): StatedValue {
  return defines.get(key) ?? defines.get(/^CACHE\{(.*)\}$/.exec(key)?.[1] ?? key) ?? stated?.valueOf(key);
}
