import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { reasonOf } from "../source/host.js";
import { discard, temporaryFor } from "./staging.js";
import { reportUnwritable } from "./write.js";

export interface Replacement {
  readonly path: string;
  /** What the file held when `bytes` were made from it. */
  readonly original: Uint8Array;
  readonly bytes: Uint8Array;
}

/** Only root may give a file away, but anyone may choose among their own groups. */
function giveTo(path: string, uid: number, gid: number): void {
  try {
    chownSync(path, uid, gid);
  } catch {
    if (uid !== -1) giveTo(path, -1, gid);
  }
}

/**
 * Replaces files of the user's, keeping their modes, owners and symbolic links. None is touched until all are written
 * beside their places, or if one was edited meanwhile. Returns those replaced, which are all unless a fault was printed.
 */
export function replaceFiles<T extends Replacement>(files: readonly T[]): T[] {
  const staged: { file: T; target: string; temporary: string }[] = [];
  const replaced: T[] = [];
  let current = "";
  try {
    for (const file of files) {
      const target = realpathSync((current = file.path));
      accessSync(target, constants.W_OK);
      const temporary = temporaryFor(target);
      staged.push({ file, target, temporary });
      writeFileSync(temporary, file.bytes, { flag: "wx", mode: 0o600 });
      const { mode, uid, gid } = statSync(target);
      giveTo(temporary, uid, gid);
      chmodSync(temporary, mode);
    }
    for (const { path, original, bytes } of files) {
      const present = readFileSync((current = path));
      if (!present.equals(original) && !present.equals(bytes)) throw new Error("it has changed since it was read");
    }
    for (const { file, target, temporary } of staged) {
      current = file.path;
      renameSync(temporary, target);
      replaced.push(file);
    }
  } catch (failure) {
    for (const { temporary } of staged) discard(temporary);
    reportUnwritable(current, reasonOf(failure));
  }
  return replaced;
}
