// The kernel of a bundle. Its `main.js` loads this.
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { createProgram, runProgram } from "../program.js";
import { type RunFlags, withRunFlags } from "./flags.js";
import { load } from "./load.js";
import { layout, type Manifest } from "./manifest.js";
import { runPrepared } from "./start.js";
import { onlyUnchanged } from "./unchanged.js";

const folder = realpathSync(new URL("..", import.meta.url));

const run = async (flags: RunFlags): Promise<void> => {
  const manifest = JSON.parse(readFileSync(join(folder, layout.manifest), "utf8")) as Manifest;
  const isConfined = manifest.isConfined || flags.confine === true;
  await runPrepared(async () => {
    const solution = await load({ ...manifest, isConfined }, folder, folder);
    return solution && onlyUnchanged(solution, folder);
  }, flags);
};

await runProgram(withRunFlags(createProgram(layout.main, "Run this solution under its policy.")).action(run));
