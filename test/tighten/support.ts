import { expect } from "vitest";
import { createMemoryHost } from "../../src/index.js";
import { tighten, type TightenOptions } from "../../src/operations/tighten.js";
import { errorsOf, type Files } from "../support/compile.js";

export const head = "use nk.basic._\nuse EDL Einit\nuse EDL kl.core.Core\nuse EDL A\nuse EDL B\nuse EDL S\n\n";

export const initOf = (...clients: string[]) =>
  `entities:\n  - name: S\n${clients.map((it) => `  - name: ${it}\n    connections: [{ id: c, target: S }]\n`).join("")}`;

export const specs = {
  "A.edl": "task class A",
  "B.edl": "task class B",
  "S.edl": "task class S security Q endpoints { e : I }",
  "I.idl": "package I interface { Get(in UInt32 x); Put(in UInt32 x); Drop(); }",
  "Q.idl": "package Q interface { Up(); Down(); }",
};

/** `A` has a channel to `S`, and `B` does not run. */
export const solutionOf = (rules: string): Files => ({
  ...specs,
  "init.yaml": initOf("A"),
  "security.psl": head + rules,
});

export const recordOf = (...events: object[]) => events.map((it) => JSON.stringify({ format: 1, ...it })).join("\n");

export async function attempt(files: Files, options: TightenOptions = {}, path = ".") {
  return tighten(path, { host: createMemoryHost(files), ...options });
}

/** The files after tightening. It must succeed, and a second run must change nothing. */
export async function tightened(files: Files, options: TightenOptions = {}, path = ".") {
  const result = await attempt(files, options, path);
  expect(errorsOf(result.diagnostics)).toEqual([]);
  const changed = Object.fromEntries(result.files.map((it) => [it.path, Buffer.from(it.bytes)]));
  const again = await attempt({ ...files, ...changed }, options, path);
  expect([errorsOf(again.diagnostics), again.files.map(({ hunks }) => hunks)]).toEqual([[], []]);
  const said = (code: string) => result.diagnostics.flatMap((it) => (it.code === code ? it.message : []));
  const text = (name = "security.psl") => String(changed[name] ?? files[name]);
  return { changed, said, text, rules: text().replace(head, "") };
}
