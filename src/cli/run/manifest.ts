// What describes a folder of code that is ready to run: the temporary one of `nk-ts run`, or a bundle.
import { extname } from "node:path";
import type { Location } from "../../diagnostics/diagnostic.js";
import type { Link } from "../../kernel/confinement/walls.js";
import type { RunOptions } from "../../kernel/options.js";

/** The folder's parts. The last three are a bundle's alone. */
export const layout = {
  programs: "programs",
  generated: "programs/generated.mjs",
  runtime: "programs/runtime.mjs",
  kernel: "programs/kernel.mjs",
  manifest: "programs/solution.json",
  main: "main.js",
} as const;

export interface Opening {
  /** Counts from the tasks' working directory. */
  readonly path: string;
  readonly isWritable: boolean;
  /** Its line in the configuration. */
  readonly location: Location;
}

/** Whether a confined run makes the path a folder if it is missing. A name with an extension is rather a file's. */
export function isCreated({ path, isWritable }: Opening): boolean {
  return isWritable && extname(path) === "";
}

/** The code that a program loads from disk. Paths count from the folder. */
export interface OutsideCode {
  readonly paths: readonly string[];
  readonly links: readonly Link[];
}

export interface TaskEntry {
  readonly name: string;
  /** Counts from the folder. A task from the SDK may have none. */
  readonly program: string | undefined;
  /** The rest matters only to confinement. */
  readonly code: OutsideCode;
  readonly openings: readonly Opening[];
  readonly hasNetwork: boolean;
  readonly memory: number | undefined;
}

/** What the configuration tells the kernel and its listeners. */
export interface Settings extends Pick<RunOptions, "lifeCycles"> {
  /** The parameters that no audit entry may hold. */
  readonly omissions: readonly string[];
}

/** All that is known of the solution beside its code. It is plain JSON. */
export interface Manifest {
  readonly tasks: readonly TaskEntry[];
  readonly isConfined: boolean;
  /** What no task may change even where it may write, beside the programs. Paths count from the folder. */
  readonly guarded: readonly string[];
  /** Whether the programs import the runtime in the folder, and not the installation's. */
  readonly hasOwnRuntime: boolean;
  readonly settings: Settings;
}
