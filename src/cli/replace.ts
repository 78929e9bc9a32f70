import { accessSync, chmodSync, constants, realpathSync, renameSync, statSync, writeFileSync } from "node:fs";
import { reasonOf } from "../source/host.js";
import { discard, temporaryFor } from "./staging.js";
import { reportUnwritable } from "./write.js";

/** Replaces a file of the user's in one step, keeping its mode and any link to it. False when a fault was printed. */
export function replaceFile(path: string, bytes: Uint8Array): boolean {
  let temporary: string | undefined;
  try {
    const target = realpathSync(path);
    accessSync(target, constants.W_OK);
    temporary = temporaryFor(target);
    writeFileSync(temporary, bytes, { flag: "wx", mode: 0o600 });
    chmodSync(temporary, statSync(target).mode);
    renameSync(temporary, target);
    return true;
  } catch (failure) {
    if (temporary !== undefined) discard(temporary);
    reportUnwritable(path, reasonOf(failure));
    return false;
  }
}
