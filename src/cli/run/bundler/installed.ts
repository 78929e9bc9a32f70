import { build } from "esbuild";
import { packageRoot } from "../../package-root.js";

/** An entry point of this installation and the chunks that it imports, as one module. */
export async function installedCode(name: "runtime" | "bundled-kernel" | "places"): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: packageRoot(),
    entryPoints: [`dist/${name}.js`],
    bundle: true,
    format: "esm",
    platform: "node",
    tsconfigRaw: {},
    logLevel: "silent",
    write: false,
  });
  return outputFiles.map(({ text }) => text).join("");
}
