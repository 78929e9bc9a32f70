import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canConfine } from "../kernel/rig.js";
import { commandsFolder, follow } from "../support/samples.js";
import { root, scratch } from "../support/scratch.js";

test("the first steps with a KasperskyOS project work word for word", () => {
  follow("docs/start-kasperskyos.md", scratch());
}, 180_000);

test.runIf(canConfine)(
  "the first steps with a TypeScript system work word for word",
  () => {
    const folder = scratch();
    // Links to this checkout's packages take the place of the registry.
    follow("docs/start-typescript.md", folder, commandsFolder(), (script) => {
      expect(script).toMatch(/^npm install .* typescript vitest\n$/);
      mkdirSync(join(folder, "node_modules/.bin"));
      for (const name of ["@types", "typescript", "vitest", ".bin/tsc", ".bin/vitest"])
        symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));
    });
  },
  180_000,
);
