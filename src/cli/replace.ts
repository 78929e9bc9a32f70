import { accessSync, chmodSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { reasonOf } from "../source/host.js";
import { reportUnwritable } from "./write.js";

/** Replaces a file of the user's in one step, keeping its mode and any link to it. False when a fault was printed. */
export function replaceFile(path: string, bytes: Uint8Array): boolean {
  let temporary: string | undefined;
  try {
    const target = realpathSync(path);
    accessSync(target, constants.W_OK);
    temporary = join(dirname(target), `.nk-ts-fmt.${process.pid}.tmp`);
    writeFileSync(temporary, bytes, { flag: "wx", mode: 0o600 });
    chmodSync(temporary, statSync(target).mode);
    renameSync(temporary, target);
    return true;
  } catch (failure) {
    if (temporary !== undefined) rmSync(temporary, { force: true });
    reportUnwritable(path, reasonOf(failure));
    return false;
  }
}
