import type { Span } from "../../diagnostics/span.js";
import type { MadePolicy } from "../../source/settings.js";

/** A value that was assumed for a variable that the files test but never set. */
export interface Assumption {
  readonly name: string;
  /** As `-D NAME=VALUE` would give it. Undefined for "any text that the files do not compare it with". */
  readonly value: string | undefined;
  /** A build that does not give the variable goes this way. */
  readonly isDefault: boolean;
}

/** A class that a CMake command makes, and that has no file in the project. */
export interface GeneratedClass {
  readonly name: string;
  /** `generate_edl_file` makes one with no endpoints. The SDK's managers are opaque, and come with a policy file. */
  readonly kind: "empty" | "opaque";
  /** The dotted names by which `use x._` reaches the policy files that come with it. */
  readonly policies: readonly string[];
  readonly span: Span;
}

/** An executable. Its lists hold what any value of the options that are still open would put there. */
export interface Program {
  readonly target: string;
  readonly className: string | undefined;
  readonly sources: readonly string[];
  readonly includeFolders: readonly string[];
}

/** What one image command says, under one choice of options. Paths are in the form of the `top` path that was given. */
export interface Image {
  readonly kind: "image" | "tests";
  readonly target: string;
  readonly span: Span;
  /** Nothing outside it is to be read. */
  readonly root: string;
  /** The folder of the top-level CMakeLists.txt, and that of the file with the command. */
  readonly project: string;
  readonly folder: string;
  /** The options that this image depends on. Those fixed by `-D` are left out. */
  readonly assumptions: readonly Assumption[];
  /** Source files of the project (through `configure_file` and the like, the template). Undefined: not given, or not known. */
  readonly init: string | undefined;
  readonly policies: readonly string[];
  /**
   * The value of `@NAME@` at that line, generator expressions resolved. It also answers the `INIT_x_ENTITY_...` macros that
   * the project's `set_target_properties` settle, and a whole generator expression given as its text, `$<...>`.
   * An object says where the files may set it to something unknown; undefined means that they never set it.
   */
  valueOf(name: string): string | { readonly unknownAt: Span } | undefined;
  readonly gingerDefinitions: ReadonlyMap<string, string | true>;
  /** `GINGER_DEFINITIONS` has a part that is not known, and so may define more. */
  readonly hasUnknownDefinitions: boolean;
  /** The folders of the project in `EXTRA_XDL_DIR`. */
  readonly includeFolders: readonly string[];
  /** The files that `configure_file` fills in, though their names do not end in `.in`. */
  readonly otherTemplates: readonly string[];
  readonly madePolicies: readonly MadePolicy[];
  readonly generatedClasses: readonly GeneratedClass[];
  /** The IDL, CDL and EDL files that the project's commands name in this run. */
  readonly descriptions: readonly string[];
  /** The ids in every target's `EXTRA_CONNECTIONS`, which the SDK may add. Undefined for one that is not known. */
  readonly extraChannels: readonly (string | undefined)[];
  /** The executables of this run. */
  readonly programs: readonly Program[];
}

export interface CMakeFacts {
  /** In the files' order; for each option its default, or else off, comes first. Equal images of several runs may repeat. */
  readonly images: readonly Image[];
  /** Options that were left at their first value because of a limit. Empty when the list of images is whole. */
  readonly unexplored: readonly string[];
  /** Every CMake file that was read. */
  readonly inputs: readonly string[];
}
