import type { Host } from "../source/host.js";

export interface Options {
  /** Where files are read from. By default, the machine's file system. */
  readonly host?: Host | undefined;
  readonly includeDirs?: readonly string[] | undefined;
  /** Values for `.in` templates and Ginger templates. A name with no value, as in `-D NAME`, is `true`. */
  readonly variables?: Readonly<Record<string, string | true>> | undefined;
  /** Names that are opaque when they have no description. `name.*` covers a namespace. */
  readonly externals?: readonly string[] | undefined;
  /** Make an opaque name an error. */
  readonly strict?: boolean | undefined;
  /** Codes of warnings to leave out. */
  readonly allow?: readonly string[] | undefined;
  /** Read the nearest `nk.config.yaml`, as the commands do. On by default; the options given here come first. */
  readonly useConfig?: boolean | undefined;
  /** The name of the solution to work on, as `nk-ts solutions` lists it. The three generators take files instead. */
  readonly solution?: string | undefined;
  /** Called as work goes on, with a few words on what is being done. */
  readonly onProgress?: ((activity: string) => void) | undefined;
}
