export type EntryKind = "file" | "directory";

export interface DirectoryEntry {
  readonly name: string;
  readonly kind: EntryKind;
  /** False if it is known to be no link, which saves asking for its real path. */
  readonly mayBeLink?: boolean;
}

/** All that the compiler knows of a file system. */
export interface Host {
  /** Undefined when nothing is there. */
  stat(path: string): { readonly kind: EntryKind; readonly size: number } | undefined;
  /** Throws when the file cannot be read. */
  readFile(path: string): Uint8Array;
  /** Throws when the folder cannot be read. */
  readDirectory(path: string): DirectoryEntry[];
  /** An absolute path with links followed: the same for every way of naming one file. */
  realPath(path: string): string;
}

/** The cause of a host's failure, without the path that Node repeats in its messages. */
export function reasonOf(failure: unknown): string {
  const message = failure instanceof Error ? failure.message : String(failure);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
