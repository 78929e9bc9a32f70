import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { optionsOf, type SourceFlags } from "../flags.js";
import type { RunFlags } from "./flags.js";
import { prepare } from "./prepare.js";
import { runPrepared } from "./start.js";

export async function run(path: string, flags: SourceFlags & RunFlags): Promise<void> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "nk-ts-run-")));
  try {
    await runPrepared(() => prepare(path, optionsOf(flags), scratch), flags);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
