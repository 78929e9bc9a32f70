import { describe, expect, test } from "vitest";
import { expand } from "./expand.js";

const variables = { BOARD: "lab", ON: true, N: "3", LIST: "a,b", OFF: "OFF" } as const;
const render = (text: string) => expand({ "a.psl": text }, variables);

test.each([
  ['{% if BOARD == "x" %}1{% elif BOARD == "lab" %}2{% else %}3{% endif %}', "2"],
  ["{% if MISSING %}1{% elif MISSING.field %}2{% else %}3{% endif %}", "3"],
  ["{% for x in [7, 8] %}{{ loop.index }}{{ x }}{{ ',' if not loop.last }}{% endfor %}", "17,28"],
  ["{% for x in range(5) if x is odd %}{{ x }}/{{ loop.length }} {% endfor %}", "1/2 3/2 "],
  ["{% for x in MISSING %}1{% else %}none{% endfor %}", "none"],
  ["{% for i, x in ['a', 'b'] %}{{ i }}{{ x }}{% endfor %}", "0a1b"],
  ["{% for k, v in {'a': 1, 'b': {'c': 2}}.items() %}{{ k }}{% endfor %}", "ab"],
  ["{% for a in [1, 2] %}{% for b in [1] %}{% endfor %}{{ loop.index }}{% endfor %}", "12"],
  ["{% set x = 1 %}{% if ON %}{% set x = 2 %}{% endif %}{% for y in [3] %}{% set x = y %}{% endfor %}{{ x }}", "2"],
  ["{% set x %}a{{ N }}{% endset %}{{ x | upper }}", "A3"],
  ["{% macro m(a, b=a ~ '!') %}{{ a }}{{ b }}{% endmacro %}{{ m(1) }} {{ m(b=2, a=3) }} {{ 4 | m }}", "11! 32 44!"],
  ["{% macro m(n) %}{{ n }}{{ m(n - 1) if n > 0 }}{% endmacro %}{{ m(3) }}", "3210"],
  ["{% macro m(a) %}{{ a | default('none') }}{% endmacro %}{{ m() }}", "none"],
  ["a {# {{ ignored }} #} b", "a  b"],
  ["a \n {%- if ON -%} \n b \n {{- 1 -}} \n {#- c -#} \n d{% endif %}\n", "ab1d\n"],
  ["{% raw -%} {{ x }} {%- endraw %}", "{{ x }}"],
  ['{{ 1 }} // {{ 2 }} "{{ 3 }}" }}', '1 // 2 "3" }}'],
])("%s", (template, text) => {
  expect(render(template)).toEqual({ text, faults: [] });
});

test.each([
  ["['a', [1, 'b']]", "a1b"],
  ["{'a': {'b': 1}}['a'].b", "1"],
  ["1 + 2 * 3 - -1 ~ 'x'", "8x"],
  ["[-7 // 2, ' ', -7 % 2, ' ', 6 / 3, ' ', 0xFFFFFFFFFFFFFFFF]", "-4 1 2 18446744073709551615"],
  ["[N == 3, N + 1 == 4, N < '10', 'a' < 'b', N >= 3, N <= 2]", "truetruetruetruetruefalse"],
  ["[ON == true, ON == 'TRUE', MISSING == false, MISSING != '', MISSING == 0]", "truetruetruefalsefalse"],
  ["[[1] == [1], [1] == [2], {'a': 1} == {'a': 1}, {'a': none} == {'b': none}]", "truefalsetruefalse"],
  ["['a' in ['a'], 'la' in BOARD, 'k' not in {'k': 1}, MISSING in BOARD]", "truetruefalsefalse"],
  ["[not 1 == 2, !ON || ON && N, MISSING or 'x', MISSING and 1 / 0 ? 'y' : 'n']", "true3xn"],
  ["[BOARD is defined, MISSING is not defined, 6 is divisibleby(3), BOARD is string]", "truetruetruetrue"],
  ["LIST | split(',') | reverse | join('+')", "b+a"],
  ["LIST.split(',')[-1] ~ BOARD[1:] ~ [1, 2, 3][:2]", "bab12"],
  ["[' a  b ' | split | length, '' | split(',') | length, length(BOARD)]", "203"],
  ["[3, 10, 3, 1] | unique | sort(reverse=true) | join(' ')", "10 3 1"],
  ["[[2, 9] | first, [2, 9] | last, [2, 9] | min, [2, 9] | max, [2, 9] | sum, -2 | abs]", "2929112"],
  ["' aB ' | trim | capitalize | replace('b', '$&')", "A$&"],
  ["['' | default('x'), '' | default('y', true), MISSING | d('z')]", "yz"],
  ["[range(5, 0, -2), range(2, 2), {'a': 1} | keys, {'a': 1} | values]", "531a1"],
  ["[BOARD.startswith('l'), BOARD | endswith('l'), 'a\\'\\n\\d']", "truefalsea'\n\\d"],
])("{{ %s }}", (expression, text) => {
  expect(render(`{{ ${expression} }}`)).toEqual({ text, faults: [] });
});

test.each([
  "x = { a : {b : 1}}",
  "// {{ a }} {% b %}\n/* {# c\n #} */",
  'x = "{{ \\" {% {#"',
  'x = ["\\\\", "", "{{"]',
  "x = ```regex\n a{{2 {# \n```",
])("plain PSL is left alone: %s", (text) => {
  expect(render(text)).toEqual({ text, faults: [] });
});

test.each([
  ["{% if ON %}a", "4 template-syntax: unclosed `if`"],
  ["{% if ON %}{% endfor %}", "15 template-syntax: expected `elif`, `else` or `endif`, found `endfor`"],
  ["{% if ON %}{% else %}{% else %}{% endif %}", "25 template-syntax: expected `endif`, found `else`"],
  ["{% endif %}", "4 template-syntax: stray `endif`"],
  ["{# a", "1 template-syntax: unclosed template comment"],
  ["{{ 'a }}", "4 template-syntax: unclosed text in a tag"],
  ["{{ a", "5 template-syntax: expected `}}`, found the end of the file"],
  ["{% if N = 1 %}", "9 template-syntax: expected `%}`, found `=`"],
  ["{{ “a” }}", "4 template-syntax: expected an expression, found the character U+201C"],
  ["{% extends 'a' %}", "4 template-syntax: the tag `extends` is not supported"],
  ["{{ 1 < 2 < 3 }}", "10 needs-parentheses: `<` and `<` cannot be combined without parentheses"],
  ["{{ N | uper }}", "8 template-error: unknown macro or filter `uper`"],
  ["{{ 1 / 2 }}", "6 template-error: 1 / 2 is not an integer"],
  ["{{ 1 // 0 }}", "6 template-error: division by zero"],
  ["{{ MISSING > 1 }}", "12 template-error: expected an integer, found `MISSING`, which has no value"],
  ["{{ {'a': 1}.b }}", "13 template-error: `b` has no value here"],
  ["{{ {'a': 1, 'a': 2} }}", "13 template-error: duplicate key `a`"],
  ["{{ N | replace('a') }}", "8 template-error: `replace` needs the argument `new`"],
  ["{% macro m(a) %}{{ a }}{% endmacro %}{{ m() }}", "41 template-error: `a` has no value here"],
  ["{% macro m(a) %}{% endmacro %}{{ m(1, 2) }}", "34 template-error: too many arguments for `m`"],
  ["{% macro m(a) %}{% endmacro %}{{ m(b=1) }}", "36 template-error: unknown parameter `b`"],
  ["{% for x in LIST %}{% endfor %}", "13 template-error: expected a list, found text"],
  ["{% for x in {} %}{% endfor %}", "13 template-error: a loop over a dictionary needs two variables"],
  [
    "{% for a, b in [[1, 2]] %}{% endfor %}",
    "16 template-error: two variables could mean an index and a pair, or the pair's parts",
  ],
])("%s is refused, and leaves no text", (template, fault) => {
  expect(render(`\n${template}`)).toEqual({ text: "", faults: [`a.psl:2:${fault}`] });
});

test("a text that CMake would take as false is true, with a warning", () => {
  expect(render("{% if OFF %}1{% endif %}")).toEqual({
    text: "1",
    faults: ["a.psl:1:7 text-is-true: the text `OFF` counts as true here"],
  });
});

test("ignored tags in comments get a warning only if they enclose code", () => {
  expect(render("a // {% if X %}\n// b\n// {% endif %}\nc // {% endif %}").faults).toEqual([]);
  expect(render("// {% if X %}\nb\n/* {% endif %} */").faults).toEqual([
    expect.stringMatching(/^a\.psl:1:4 commented-tag/),
  ]);
});

describe("a template is confined", () => {
  test.each(["BOARD.constructor", "[].constructor", "{}.__proto__", "range.constructor('1')()", "constructor()"])(
    "%s reaches no JavaScript",
    (expression) => {
      expect(render(`{{ ${expression} }}`)).toEqual({ text: "", faults: [expect.stringContaining("template-")] });
    },
  );

  const doubling = (first: string, next: string) => `{% set a = ${first} %}${`{% set a = ${next} %}`.repeat(60)}`;
  test.each([
    ["a huge range", "{{ range(10000000000) }}"],
    ["nested loops", `{% set r = range(999) %}${"{% for x in r %}".repeat(4)}${"{% endfor %}".repeat(4)}`],
    ["endless recursion", "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}"],
    ["an include of itself", '{% include "a.psl" %}'],
    ["doubling text", doubling("'ab'", "a ~ a")],
    ["doubling lists", doubling("[1]", "a + a")],
    ["printing shared lists", `${doubling("[]", "[a, a]")}{{ a }}`],
    ["comparing shared lists", `${doubling("[]", "[a, a]")}{{ a == a }}`],
    ["deep lists", `{% set a = [] %}${"{% set a = [a] %}".repeat(9000)}{{ a }}`],
    ["much output", `{% for x in range(9999) %}${"x".repeat(9999)}{% endfor %}`],
    ["deep brackets", `{{ ${"(".repeat(9000)}`],
    ["deep negation", `{{ not ${"!".repeat(9000)}`],
    ["countless escapes", `"${"\\n".repeat(8_000_000)}" {{ "${"\\n".repeat(1_000_000)}" }}`],
    ["deep tags", "{% if 1 %}".repeat(9000)],
  ])("%s passes a limit", (_, template) => {
    expect(render(template)).toEqual({ text: "", faults: [expect.stringContaining("limit-exceeded")] });
  });

  test("long flat chains are ordinary input", () => {
    const template = `{% if 0 %}${"{% elif 0 %}".repeat(9000)}{% elif ${"0 or ".repeat(9000)}1 %}{{ 'a'${"|trim".repeat(9000)} }}{% endif %}`;
    expect(render(template)).toEqual({ text: "a", faults: [] });
  });
});
