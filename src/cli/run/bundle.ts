import { isAbsolute, relative, resolve } from "node:path";
import { build, type BuildOptions, type Message } from "esbuild";
import type { Reporter } from "../../diagnostics/reporter.js";
import { pathSpan, type Span } from "../../diagnostics/span.js";
import { builtNames } from "../../operations/build.js";
import { nativePackages, nativeRequire, singleRuntime, sourceLocations } from "./plugins.js";

const common = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: `node${process.versions.node}`,
  logLevel: "silent",
} as const satisfies BuildOptions;

/** Relative to the working directory, if it lies under it. */
function shown(path: string): string {
  const near = relative(".", path);
  return near.startsWith("..") || isAbsolute(near) ? resolve(path) : near;
}

function spanOf({ location }: Message, entry: string): Span {
  if (location === null) return pathSpan(shown(entry));
  // The bundler counts bytes.
  const bytes = Buffer.from(location.lineText);
  const width = (from: number, count: number): number => bytes.subarray(from, from + count).toString().length;
  const place = {
    path: shown(location.file),
    line: location.line,
    column: width(0, location.column) + 1,
    length: width(location.column, location.length),
    sourceLine: location.lineText,
  };
  return { file: { locate: () => place }, start: 0, end: 0 };
}

async function faultsOf(options: BuildOptions): Promise<Message[]> {
  try {
    await build(options);
    return [];
  } catch (failure) {
    const { errors } = failure as { errors?: Message[] };
    if (errors === undefined) throw failure;
    return errors;
  }
}

/** Bundles a program into one ES module, and reports its faults. */
export async function bundleProgram(entry: string, outfile: string, reporter: Reporter): Promise<void> {
  const source = JSON.stringify(entry);
  const banner = [
    'import { createRequire as __nkCreateRequire } from "node:module";',
    `const ${nativeRequire} = __nkCreateRequire(${source}), require = ${nativeRequire};`,
    `process.argv[1] = ${source};`,
  ].join(" ");
  const options = { ...common, entryPoints: [entry], outfile, sourcemap: true, banner: { js: banner } };
  let faults = await faultsOf({ ...options, plugins: [singleRuntime, nativePackages, sourceLocations] });
  if (faults.length > 0) {
    // Places in a file that `sourceLocations` has rewritten are not those of its source.
    const exact = await faultsOf({ ...options, write: false, plugins: [singleRuntime, nativePackages] });
    if (exact.length > 0) faults = exact;
  }
  for (const fault of faults) {
    const problem = fault.text.replace(/^[A-Z](?=[a-z])/, (it) => it.toLowerCase()).replace(/"([^"]+)"/g, "`$1`");
    reporter.report("program-fault", spanOf(fault, entry), { problem });
  }
}

/** Bundles what the kernel's own process needs of the generated code. */
export async function bundleGenerated(outDir: string, outfile: string): Promise<void> {
  const from = (name: string): string => JSON.stringify(resolve(outDir, name));
  const contents = [
    `export { createSecurityModule } from ${from(builtNames.module)};`,
    `export { decodeAuditRecord } from ${from(builtNames.audit)};`,
    `export { default as einit } from ${from(builtNames.einit)};`,
  ].join("\n");
  const stdin = { contents, resolveDir: resolve(outDir) };
  await build({ ...common, stdin, outfile, tsconfigRaw: {}, plugins: [singleRuntime] });
}
