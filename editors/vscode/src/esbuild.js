// Stands in for esbuild, which the server needs to run tests. The real one is a binary for a single platform.
import { readFile } from "node:fs/promises";
import wasm from "esbuild-wasm/lib/browser.js";

let ready;

async function start() {
  globalThis.self ??= globalThis;
  const wasmModule = await globalThis.WebAssembly.compile(await readFile(new URL("esbuild.wasm", import.meta.url)));
  await wasm.initialize({ wasmModule, worker: false });
}

export async function transform(text, options) {
  await (ready ??= start());
  return wasm.transform(text, options);
}
