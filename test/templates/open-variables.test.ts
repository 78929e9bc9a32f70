import { expect, test } from "vitest";
import type { Sources } from "../../src/source/sources.js";
import { sessionOf } from "./expand.js";

function sourcesOf(files: Record<string, string>, variables: Record<string, string> = {}) {
  const { sources } = sessionOf(files, variables).workspace;
  for (const path of Object.keys(files)) if (path.endsWith(".psl")) sources.prepare(path);
  return sources;
}

const listed = ({ openVariables }: Sources) => openVariables.map(({ name, values }) => [name, ...values]);
const when = (condition: string, body = "") => `{% if ${condition} %}${body}{% endif %}`;

test.each([
  ["{{ A }}{{ B | default('b') }}" + when("SET"), []],
  [
    when("B") + when("A != 'x'"),
    [
      ["B", true],
      ["A", "x"],
    ],
  ],
  [when("A", when("A == 'x'")), [["A", "x", true]]],
  [when("A", when("A == 1")), [["A", "1", true, "other"]]],
  [when("A", when("NESTED")), [["A", true]]],
  [
    when("A == null") + when("B is defined") + when("C | default(false)"),
    [
      ["A", true],
      ["B", true],
      ["C", true],
    ],
  ],
  [
    when("A in ['x', 'y']") + when("equals('z', B)"),
    [
      ["A", "x", "y"],
      ["B", "z"],
    ],
  ],
  [
    when("A | default(0) > 1") + when("5 <= B | int") + when("C < 1.5"),
    [
      ["A", "1", "2"],
      ["B", "4", "5"],
      ["C", "1", "2"],
    ],
  ],
  ["{% switch A %}{% case 'x' %}{% endcase %}{% case 2 %}{% endcase %}{% endswitch %}", [["A", "x", "2"]]],
  ["{% set a = A | lower %}{% for b in ['x', 'y'] %}" + when("a == b") + "{% endfor %}", [["A", "x", "y"]]],
  [`{% macro m(a, b) %}${when("b == 'x'")}{% endmacro %}{{ m(A, B) }}`, [["B", "x"]]],
  ["{% set it = {'board': A, 'mode': B} %}" + when("it.board == 'x'"), [["A", "x"]]],
  ["{{ {'x': 1, 'y': 2}[A] | default(3) }}", [["A", "x", "y"]]],
  [when("'board-' ~ A == 'board-x'"), [["A", "x"]]],
  [when("A == printf('v%d', 2)"), [["A", "v2", true]]],
  [when("A == 'x'") + "{{ throw('A must be set') }}", [["A", "x"]]],
])("%s leaves open %j", (template, open) => {
  expect(listed(sourcesOf({ "a.psl": template }, { SET: "1" }))).toEqual(open);
});

test("the values of all files are gathered", () => {
  const sources = sourcesOf({ "a.psl": "{% include 'part' %}", part: when("A == 'x'"), "b.psl": when("A == 'y'") });
  expect(listed(sources)).toEqual([["A", "x", "y"]]);
});

test("a file that only a branch not taken includes is looked into, but is no input", () => {
  const sources = sourcesOf({ "a.psl": when("A", "{% include 'part' %}"), part: when("A == 'x'") });
  expect(listed(sources)).toEqual([["A", "x", true]]);
  expect([...sources.used]).toEqual(["a.psl"]);
});
