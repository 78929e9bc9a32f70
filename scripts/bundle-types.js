// Writes one declaration file for each export of the package, holding only the types that it reaches.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

const loose = mkdtempSync(join(tmpdir(), "nk-ts-types-"));
const entries = { index: "index", runtime: "runtime/index", kernel: "kernel/index", testing: "testing/index" };

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json", "--outDir", loose], {
  stdio: "inherit",
});
for (const [name, entry] of Object.entries(entries)) {
  const bundle = await rollup({
    input: `${loose}/${entry}.d.ts`,
    plugins: [dts()],
    external: /^[^./]+(?::|$)/,
    treeshake: { moduleSideEffects: false },
  });
  await bundle.write({ file: `dist/${name}.d.ts`, banner: '/// <reference types="node" />' });
}
rmSync(loose, { recursive: true });
