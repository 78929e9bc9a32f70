/** A file or folder of the host that a task sees. */
export interface Mount {
  /** The real path on the host. */
  readonly source: string;
  /** Where the task finds it. */
  readonly path: string;
  readonly isWritable: boolean;
  /** It lies where some task may write, and so may have been swapped for a link. */
  readonly isExposed?: boolean;
}

export interface Link {
  readonly path: string;
  readonly target: string;
}

/** All that one confined task gets beside Node and a temporary folder. Paths are absolute. */
export interface Walls {
  readonly cwd: string;
  readonly mounts: readonly Mount[];
  readonly links: readonly Link[];
  /** Real paths that stay read-only even inside a writable mount. */
  readonly guarded: readonly string[];
  readonly hasNetwork: boolean;
  /** In bytes. */
  readonly memory: number | undefined;
}

export function readOnly(path: string): Mount {
  return { source: path, path, isWritable: false };
}
