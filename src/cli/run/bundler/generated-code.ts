import { basename, dirname, join, resolve } from "node:path";
import type { Plugin } from "esbuild";
import type { Output } from "../../../emit/generated-file.js";
import { nodeHost } from "../../../source/node-host.js";
import { realPlace } from "../../../source/real-place.js";

/** The code that this run generated. The bundler gets it from memory, since the output folder may hold anything. */
export class GeneratedCode {
  readonly #folder: string;
  readonly #texts: ReadonlyMap<string, string>;

  constructor(outDir: string, outputs: readonly Output[]) {
    this.#folder = realPlace(nodeHost, outDir);
    this.#texts = new Map(outputs.map(({ path, text }) => [this.pathOf(basename(path)), text]));
  }

  get paths(): string[] {
    return [...this.#texts.keys()];
  }

  pathOf(name: string): string {
    return join(this.#folder, name);
  }

  /** The generated file that a path stands for, whichever extension of a script it has. */
  #find(path: string): string | undefined {
    const own = this.pathOf(`${basename(path).replace(/\.(?:[cm]?[jt]s|[jt]sx)$/, "")}.ts`);
    return this.#texts.has(own) && realPlace(nodeHost, dirname(path)) === this.#folder ? own : undefined;
  }

  readonly plugin: Plugin = {
    name: "generated-code",
    setup: (build) => {
      build.onResolve({ filter: /^(?:\.{0,2}|[A-Za-z]:)[\\/]/ }, ({ path, resolveDir }) => {
        const own = this.#find(resolve(resolveDir, path));
        return own === undefined ? undefined : { path: own };
      });
      // An alias of tsconfig.json or package.json comes here without passing the hook above.
      build.onLoad({ filter: /./, namespace: "file" }, ({ path }) => {
        const own = this.#find(path);
        if (own === undefined) return undefined;
        const contents = own === path ? this.#texts.get(own) : `export * from ${JSON.stringify(own)};`;
        return { contents: contents ?? "", loader: "ts" };
      });
    },
  };
}
