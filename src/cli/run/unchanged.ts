import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Prepared } from "./load.js";
import { layout } from "./manifest.js";

/**
 * A bundle can be replaced while it runs. The kernel keeps the old policy, which would judge a new program's messages
 * by the old methods' numbers, so no task starts from code that has changed.
 */
export function onlyUnchanged(solution: Prepared, folder: string): Prepared {
  const { manifest, hosting } = solution;
  const digestOf = (program: string | undefined): string => {
    const hash = createHash("sha256");
    for (const name of program === undefined ? [] : [program, layout.runtime])
      hash.update(readFileSync(join(folder, name)));
    return hash.digest("hex");
  };
  const known = new Map(manifest.tasks.map(({ name, program }) => [name, { program, digest: digestOf(program) }]));
  const spawn: typeof hosting.spawn = (command) => {
    const own = known.get(command.task);
    if (own?.digest !== digestOf(own?.program)) throw new Error("the bundle has been replaced since this run began");
    return hosting.spawn(command);
  };
  return { ...solution, hosting: { ...hosting, spawn } };
}
