// Bundled into each program that asks where its files are. It runs in the task.
import { createRequire, register } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export interface Program {
  /** The URLs of the solution's folder and of `nk-ts/runtime`. */
  readonly root: string;
  readonly runtime: string;
  /** Like the keys of `modules`, a URL that counts from `root`. */
  readonly entry: string;
  /** The bundled files that a computed `import()` may ask for. */
  readonly modules: Readonly<Record<string, () => Promise<unknown>>>;
}

/** What Node gives a module of its own. */
export interface SourceFile {
  readonly meta: object;
  readonly filename: string;
  readonly dirname: string;
  readonly load: (specifier: unknown, options?: ImportCallOptions) => Promise<unknown>;
  readonly require: NodeJS.Require;
}

let isRuntimeShared = false;

/** A file that Node loads from disk must get the same runtime as the bundle. */
function shareRuntime(runtime: string): void {
  if (isRuntimeShared) return;
  isRuntimeShared = true;
  const target = `specifier === "nk-ts/runtime" ? ${JSON.stringify(runtime)} : specifier`;
  const hook = `export const resolve = (specifier, context, next) => next(${target}, context);`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

function bundled({ root, modules }: Program, url: string): (() => Promise<unknown>) | undefined {
  const table = new Map(Object.entries(modules).map(([path, load]) => [new URL(path, root).href, load]));
  return table.get(url) ?? table.get(url.replace(/js$/, "ts"));
}

export function sourceFile(program: Program, path: string): SourceFile {
  const filename = fileURLToPath(new URL(path, program.root));
  const url = pathToFileURL(filename).href;
  // The kernel starts Node with the flag that allows the second argument.
  const resolve = (specifier: unknown): string =>
    specifier === "nk-ts/runtime" ? program.runtime : import.meta.resolve(String(specifier), url);
  const meta = { dirname: dirname(filename), filename, main: path === program.entry, resolve, url };
  return {
    meta: Object.assign(Object.create(null) as object, meta),
    filename,
    dirname: meta.dirname,
    require: createRequire(url),
    async load(specifier, options): Promise<unknown> {
      const target = resolve(specifier);
      const load = bundled(program, target);
      if (load !== undefined) return load();
      if (target.startsWith("file:")) shareRuntime(program.runtime);
      return import(target, options) as Promise<unknown>;
    },
  };
}
