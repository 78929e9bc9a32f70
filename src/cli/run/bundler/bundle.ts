import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { build, type BuildOptions, type Message, type OutputFile, type Plugin } from "esbuild";
import type { Reporter } from "../../../diagnostics/reporter.js";
import { builtNames } from "../../../operations/build.js";
import { candidatesOf } from "./computed-imports.js";
import { reportFaults } from "./faults.js";
import type { GeneratedCode } from "./generated-code.js";
import {
  type ImportWall,
  isInPackage,
  nativePackages,
  optionalPackages,
  singleRuntime,
  walledImports,
} from "./plugins.js";
import { bannerOf, ownModules, type Places } from "./prelude.js";
import { sourceFiles } from "./source-files.js";

const common = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  logLevel: "silent",
  write: false,
} as const satisfies BuildOptions;

/** What all the bundles of one solution share. */
export interface Bundling extends Places {
  readonly generated: GeneratedCode;
  /** The code is to run elsewhere: it names no path of this machine, and its maps hold no sources. */
  readonly isPortable: boolean;
}

export interface ProgramPlan {
  readonly entry: string;
  readonly outfile: string;
  /** See `nativePackages`. */
  readonly placeOf: (file: string) => string | undefined;
  readonly mayImport?: ImportWall | undefined;
}

interface Attempt {
  readonly files: readonly OutputFile[];
  readonly faults: readonly Message[];
}

async function attempt(options: BuildOptions): Promise<Attempt> {
  try {
    return { files: (await build({ ...options, ...common })).outputFiles, faults: [] };
  } catch (failure) {
    const { errors } = failure as { errors?: Message[] };
    if (errors === undefined) throw failure;
    return { files: [], faults: errors };
  }
}

/** One program on its way into one ES module. */
class ProgramBundle {
  /** The program's files that lie in packages. */
  readonly inPackages = new Set<string>();
  readonly #bundling: Bundling;
  readonly #plan: ProgramPlan;
  /** The solution's files in the bundle, and those that a computed import may mean. */
  readonly #reached = new Set<string>();
  #hasComputedImport = false;

  constructor(bundling: Bundling, plan: ProgramPlan) {
    this.#bundling = bundling;
    this.#plan = plan;
  }

  async build(): Promise<Attempt> {
    let result = await this.#attempt([]);
    if (result.faults.length > 0) {
      // Places in a file that has been rewritten are not those of its source.
      const exact = await this.#attempt([], false);
      const faults = exact.faults.filter(({ text }) => result.faults.some((it) => it.text === text));
      return faults.length > 0 ? { ...exact, faults } : result;
    }
    const modules: string[] = [];
    const tried = new Set([this.#plan.entry]);
    while (this.#hasComputedImport) {
      const fresh = [...this.#reached].filter((path) => !tried.has(path));
      if (fresh.length === 0) break;
      for (const path of fresh) tried.add(path);
      // A file with a fault is left to Node, which fails on it only if it is ever imported.
      const groups = [fresh];
      for (const group of groups) {
        const next = await this.#attempt([...modules, ...group]);
        if (next.faults.length === 0) {
          result = next;
          modules.push(...group);
        } else if (group.length > 1) groups.push(group.slice(0, group.length >> 1), group.slice(group.length >> 1));
      }
    }
    return result;
  }

  #attempt(modules: readonly string[], rewrites = true): Promise<Attempt> {
    const [bundling, { entry, outfile, placeOf, mayImport }] = [this.#bundling, this.#plan];
    const { root, generated, isPortable } = bundling;
    const recorder: Plugin = {
      name: "recorder",
      setup: (build) =>
        build.onLoad({ filter: /\.(?:[cm]?[jt]sx?|node)$/, namespace: "file" }, ({ path }) => {
          (isInPackage(path) ? this.inPackages : this.#reached).add(path);
          return undefined;
        }),
    };
    const onComputed = (importer: string, argument: string, code: string): void => {
      this.#hasComputedImport = true;
      for (const path of candidatesOf(importer, argument, code, generated.paths)) this.#reached.add(path);
    };
    return attempt({
      absWorkingDir: root,
      entryPoints: [entry],
      // A map's paths count from its file, and a portable folder stands for the solution's.
      outfile: isPortable ? join(root, relative(join(outfile, "..", bundling.rootUrl), outfile)) : outfile,
      sourcemap: true,
      // An imported file's own map can name any file as its source.
      sourcesContent: !isPortable && mayImport === undefined,
      banner: { js: bannerOf(bundling, entry) },
      plugins: [
        singleRuntime(bundling.runtimeUrl),
        ownModules(bundling, entry, modules),
        ...(mayImport ? [walledImports(mayImport)] : []),
        recorder,
        generated.plugin,
        optionalPackages,
        nativePackages(placeOf),
        ...(rewrites ? [sourceFiles({ entry, onComputed })] : []),
      ],
    });
  }
}

function save(files: readonly OutputFile[], outfile: string): void {
  mkdirSync(dirname(outfile), { recursive: true });
  for (const { path, contents } of files) writeFileSync(path.endsWith(".map") ? `${outfile}.map` : outfile, contents);
}

/** Bundles a program into one ES module, and reports its faults. Gives its files that lie in packages. */
export async function bundleProgram(bundling: Bundling, plan: ProgramPlan, reporter: Reporter): Promise<string[]> {
  const program = new ProgramBundle(bundling, plan);
  const { files, faults } = await program.build();
  reportFaults(faults, bundling.root, plan.entry, reporter);
  save(files, plan.outfile);
  return [...program.inPackages].sort();
}

/** Bundles what the kernel's own process needs of the generated code. Nothing is read from disk. */
export async function bundleGenerated(bundling: Bundling, outfile: string): Promise<void> {
  const { generated, root } = bundling;
  const from = (name: string): string => JSON.stringify(generated.pathOf(name));
  const contents = [
    `export { createSecurityModule } from ${from(builtNames.module)};`,
    `export { decodeAuditRecord } from ${from(builtNames.audit)};`,
    `export { default as einit } from ${from(builtNames.einit)};`,
  ].join("\n");
  const plugins = [singleRuntime(bundling.runtimeUrl), generated.plugin];
  const { outputFiles } = await build({
    ...common,
    absWorkingDir: root,
    stdin: { contents },
    tsconfigRaw: {},
    plugins,
  });
  save(outputFiles, outfile);
}
