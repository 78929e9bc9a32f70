import { expect, test } from "vitest";
import { check, createMemoryHost, generateModule } from "../../src/index.js";
import { tighten } from "../../src/operations/tighten.js";
import { hugeFile } from "../../src/syntax/psl/deferred.js";
import { brief } from "../support/compile.js";

// The comments put each binding in a stretch of its own.
const policy = (padding: number, bindings: string[]) =>
  ["use nk.base._ use nk.basic._ use EDL kl.core.Core use EDL Einit use EDL S use EDL C", ...bindings]
    .map((line) => line.replace("{", `{ /*${" ".repeat(padding)}*/\n`))
    .join("\n");

/** What an operation gives with short comments, and with such long ones that the bindings' trees are not kept. */
function bothWays(bindings: string[], operation) {
  return [0, hugeFile / 2].map((padding) => {
    const host = createMemoryHost({
      "I.idl": "package I interface { M(in UInt32 a); }",
      "S.edl": "task class S endpoints { e : I }",
      "C.edl": "task class C",
      "init.yaml": "entities: [{name: S}, {name: C, connections: [{id: s, target: S}]}]",
      "security.psl": policy(padding, bindings),
    });
    return operation({ host });
  });
}

const sound = [
  "execute { grant () }",
  "request dst=S { match endpoint=e method=M { assert (message.a > 1) } }",
  "response { grant () }",
  "request { grant () }",
];

test("a huge file compiles to the same module", () => {
  const [small, huge] = bothWays(sound, (options) => generateModule("security.psl", options).outputs[0]!.text);
  expect(huge).toBe(small);
});

test("a huge file has the same faults, each once", () => {
  const faulty = [...sound, "request { grant ( }", "request dst=X { grant () }", "error { assert (010 > src_sid) }"];
  const [small, huge] = bothWays(faulty, (options) => check(["."], options).diagnostics.map(brief));
  expect(small).toHaveLength(3);
  expect(huge).toEqual(small);
});

test("a huge file has the same grants tightened", async () => {
  const [small, huge] = await Promise.all(bothWays(sound, (options) => tighten(".", options)));
  expect(small.grants).toBeGreaterThan(0);
  expect([huge.grants, huge.diagnostics.map(brief)]).toEqual([small.grants, small.diagnostics.map(brief)]);
});
