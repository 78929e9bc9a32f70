import type { Host } from "./host.js";

/** How descriptions are found and read. */
export interface Settings {
  readonly host: Host;
  readonly includeDirs: readonly string[];
  /** Folders whose descriptions are all known by name, after the include folders and the including file's own. */
  readonly indexedDirs: readonly string[];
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
