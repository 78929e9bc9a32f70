// What the files of bin/ call. It is bundled as CommonJS, since Node takes longer to set up its loader of ES modules.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { CodeCache } from "./code-cache.js";
import { optimizeLater } from "./optimizer.js";

/** The value of a command's script. One that comes from a cache cannot use `import()`, so it is given a function. */
type Command = (require: NodeJS.Require, path: string, importModule: (name: string) => Promise<unknown>) => void;

const usageStatus = 2;
/** In a run of more milliseconds than this, V8 may have dropped the bytecode that only the start needs. */
const longRun = 3000;
/** The subcommands that run the same code for as long as they are left to. */
const lasting = ["run", "lsp"];

/** V8 compiles a function when it is first called, so a run that took longer has probably compiled more. */
function worthOfThisRun(): number {
  const { user, system } = process.cpuUsage();
  const milliseconds = Math.round((user + system) / 1000);
  return milliseconds > longRun ? 0 : milliseconds;
}

/** Each subcommand has a cache of its own, since bytecode takes time to load whether or not it runs. */
function cacheName(command: string, subcommand: string): string {
  return [command, subcommand, process.version, process.arch].filter((it) => it !== "").join("-");
}

/** Runs a command's script, with the bytecode that earlier runs left beside it. */
export function launch(command: string): void {
  const [, , word = ""] = process.argv;
  const subcommand = command === "nk-ts" && /^[a-z]{1,20}$/.test(word) ? word : "";
  const filename = join(__dirname, `${command}.cjs`);
  const source = readFileSync(filename);
  const cache = process.env.NODE_DISABLE_COMPILE_CACHE
    ? undefined
    : new CodeCache(join(__dirname, "cache", cacheName(command, subcommand)), source, statSync(filename));
  const kept = cache?.read();
  if (!lasting.includes(subcommand)) optimizeLater();
  // The build makes sure that the script is ASCII.
  const script = new Script(source.toString("latin1"), { filename, ...(kept && { cachedData: kept.data }) });
  const toBeat = kept === undefined || script.cachedDataRejected === true ? -1 : 1.5 * kept.worth;
  process.once("exit", (status) => {
    const worth = worthOfThisRun();
    // A mistyped subcommand leaves no file. The new data holds all of the old.
    if (status !== usageStatus && worth > toBeat) cache?.write(worth, () => script.createCachedData());
  });
  (script.runInThisContext() as Command)(require, filename, (name) => import(name));
}
