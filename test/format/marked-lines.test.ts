import { expect, test } from "vitest";
import { readFolder } from "../support/compile.js";
import { formatted } from "./support.js";

test.each([
  ["request  src=A { grant() grant() } // nk-ts: keep", "request src=A { grant () grant () } // nk-ts: keep\n"],
  [
    "// nk-ts: allow constant-condition\nrequest { grant() deny() }\nerror { grant() deny() }",
    "// nk-ts: allow constant-condition\nrequest { grant () deny () }\nerror {\n    grant ()\n    deny ()\n}\n",
  ],
  [
    "// nk-ts: allow constant-condition\nrequest {\ngrant()\n}",
    "// nk-ts: allow constant-condition\nrequest {\n    grant () }\n",
  ],
  ["request {\ngrant()\n} // nk-ts: keep", "request { grant ()\n} // nk-ts: keep\n"],
  ["request {\n/* nk-ts: keep */ grant() deny()\n}", "request {\n    /* nk-ts: keep */ grant () deny ()\n}\n"],
])("a marked line keeps its words: %j", (text, expected) => {
  expect([formatted("a.psl", text), formatted("a.psl", expected)]).toEqual([expected, expected]);
});

test("it settles, and the mark covers the same words, wherever the lines of a policy end", () => {
  const words = readFolder("fixtures/editor/shop")["security.psl"].match(/\/\*.*?\*\/|"[^"]*",?|\S+/g);
  const marked = (text) =>
    [...text.matchAll(/^ *\/\/ nk-ts: keep\n(.*)|^(.*\S) \/\/ nk-ts: keep$/gm)].map((it) =>
      (it[1] ?? it[2]).replace(/[\s,;]/g, ""),
    );
  for (let seed = 1; seed <= Number(process.env.NK_TS_MARKED_RUNS ?? 8); seed++) {
    let state = seed;
    const below = (bound) => (state = (state * 48271) % 2147483647) % bound;
    const gap = () =>
      below(2 + (seed % 12)) > 0 ? " " : ["\n", "\n", "\n// nk-ts: keep\n", " // nk-ts: keep\n"][below(4)];
    const text = words.map((word) => word + gap()).join("");
    const once = formatted("a.psl", text);
    expect([marked(once), formatted("a.psl", once)]).toEqual([marked(text), once]);
  }
});
