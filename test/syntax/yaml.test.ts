import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { Reporter } from "../../src/diagnostics/reporter.js";
import { SourceFile } from "../../src/source/source-file.js";
import { readYaml } from "../../src/syntax/yaml-reader.js";
import { readSimpleYaml } from "../../src/syntax/yaml-simple.js";
import { diagnose } from "../support/compile.js";
import { effort } from "../support/effort.js";

/** The two readers end a collection, and place an empty value, in different blanks. */
function outline(node) {
  if (node.kind === "list") return { at: node.start, items: node.items.map(outline) };
  if (node.kind === "map") return { at: node.start, pairs: node.pairs.map((pair) => pair.map(outline)) };
  return node.isPlain && node.text === "" ? null : [node.text, node.isPlain, node.start, node.end];
}

test("whatever the simple reader takes, the full parser reads alike", () => {
  const word = fc.constantFrom(
    "a",
    "id",
    "a.b",
    "-v",
    "a b",
    "a:b",
    "a#b",
    "${X:=1}",
    "я",
    "",
    "~",
    "it's",
    "a,b",
    null,
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      word,
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom("a", "name", "b.c"), tie("value"), { maxKeys: 3 }),
    ),
  }));
  const style = fc.record({
    collectionStyle: fc.constantFrom("any", "block", "flow"),
    indent: fc.constantFrom(1, 2, 4),
    indentSeq: fc.boolean(),
    lineWidth: fc.constantFrom(10, 80),
    nullStr: fc.constantFrom("", "~"),
    defaultKeyType: fc.constantFrom("PLAIN", "QUOTE_DOUBLE"),
  });
  const signs = [
    ..." \n\n-:,#[]{}\"'?&*!|>%\t\\a\u00a0\u2013",
    "",
    "",
    "- ",
    ": ",
    " #c",
    "\n#c\n",
    "\n  ",
    "---\n",
    "...",
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom(...signs)), { maxLength: 3 });
  const numRuns = 3000 * effort;
  let taken = 0;
  for (const [data, options, changes] of fc.sample(fc.tuple(value, style, edits), { seed: 5, numRuns })) {
    let text = stringify({ top: data, next: [data] }, { ...options, aliasDuplicateObjects: false });
    for (const [place, cut, sign] of changes) {
      const at = place % (text.length + 1);
      text = text.slice(0, at) + sign + text.slice(at + cut);
    }
    const simple = readSimpleYaml(text);
    if (typeof simple === "number") continue;
    taken++;
    // The library wrongly refuses some comments that are indented less than what surrounds them.
    const blanked = text.replace(/^ *#.*/gm, (comment) => " ".repeat(comment.length));
    const read = (it) => readYaml(new SourceFile("a.yaml", it), new Reporter(), 0);
    const full = read(text) ?? read(blanked);
    expect(outline(simple), JSON.stringify(text)).toEqual(full && outline(full));
  }
  expect(taken / numRuns).toBeGreaterThan(0.3);
});

test("a long file has a limit on tokens only with a rare form or a fault, which the error points at", () => {
  const start = `entities:\n- name: A\n  args: [${"a,".repeat(70_000)}]\n`;
  expect(diagnose({ "A.edl": "entity A", "init.yaml": start })).toEqual([]);
  expect(diagnose({ "A.edl": "entity A", "init.yaml": `${start}  path: &p x` })).toEqual([
    expect.stringMatching(/^init.yaml:4:9 limit-exceeded: .* 200,000$/),
  ]);
});
