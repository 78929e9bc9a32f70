import { setFlagsFromString } from "node:v8";

/** How many bytes of bytecode a function runs before it is optimized. V8's own figure is about a tenth of this. */
const budget = 600_000;

/**
 * Most of a command's code is done before its optimized form could repay the work, which takes a quarter of the
 * processor's time. Only the V8 of Node 20 has this flag.
 */
export function optimizeLater(): void {
  if (!process.versions.v8.startsWith("11.") || process.execArgv.some((it) => /freeze.flags/.test(it))) return;
  // V8 takes cached bytecode only under the flags that it was made with. Node's is, and the standard streams need it.
  process.getBuiltinModule("net");
  setFlagsFromString(`--interrupt-budget=${budget}`);
}
