// Writes one declaration file for each export of the package, holding only the types that it reaches.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

const loose = "dist/types";
const entries = { index: "index", runtime: "runtime/index", kernel: "kernel/index" };

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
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
