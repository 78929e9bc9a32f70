import { describe, expect, test } from "vitest";
import { expand } from "./expand.js";

const variables = { BOARD: "lab", ON: true, N: "3", LIST: "a,b", OFF: "OFF" } as const;
const render = (text: string) => expand({ "a.psl": text }, variables);

test.each([
  ['{% if BOARD == "x" %}1{% elif BOARD == "lab" %}2{% else %}3{% endif %}', "2"],
  ["{% if MISSING %}1{% elif MISSING.field %}2{% elif MISSING | upper == 'A' %}3{% else %}4{% endif %}", "4"],
  ["{% for x in [7, 8] %}{{ loop.index }}{{ x }}{{ loop.last ? '' : ',' }}{% endfor %}", "17,28"],
  ["{% for x in MISSING %}1{% else %}none{% endfor %}", "none"],
  ["{% for i, x in ['a', 'b'] %}{{ i }}{{ x }}{{ loop.cycle('+', '-') }}{% endfor %}", "0a+1b-"],
  ["{% for {'a': 1, 'b': 2} as k, v %}{{ k }}{{ v }}{% endfor %}", "a1b2"],
  ["{% for a in [1, 2] %}{% for b in [1] %}{% endfor %}{{ loop.index }}{% endfor %}", "12"],
  ["{% for x in [[[]], []] recursive %}({{ loop.depth }}{{ loop(x) }}){% endfor %}", "(1(2))(1)"],
  ["{% set x = 1 %}{% if ON %}{% set x = 2 %}{% endif %}{% for y in [3] %}{% set x = y %}{% endfor %}{{ x }}", "2"],
  ["{% set x = 1 %}{% scope %}{% set x = x + 1 %}{{ x }}{% endscope %}{{ x }}", "21"],
  [
    "{% macro m(a, b) %}{{ a }}{{ b | default('!') }}{% endmacro %}{{ m(1) }} {{ m(b=2, a=3) }} {{ 4 | m }}",
    "1! 32 4!",
  ],
  ["{% macro m(n) %}{{ n }}{{ m(n - 1) if n > 0 else '' }}{% endmacro m %}{{ m(3) }}", "3210"],
  ["{% macro m(a) %}{{ varargs }}{{ kwargs.k }}{% endmacro %}{{ m(1, 2, 3, k=4) }}", "234"],
  ["{% macro m(a) %}[{{ caller(a + 1) }}]{% endmacro %}{% call (b) m(1) %}{{ b }}{% endcall %}", "[2]"],
  ["{% switch N %}\n{% case 2 %}a{% endcase %}\n{% case 3 %}b{% endcase %}\n{% endswitch %}", "b"],
  ["{% switch MISSING %}{% case 'x' %}a{% endcase %}{% default %}d{% enddefault %}{% endswitch %}", "d"],
  ["{% indent %}\n\ta\n\t{% indent '   ' %}\n b\n  c\n{% endindent %}\n\td\n{% endindent %}", "a\n   b\n    c\nd\n"],
  [
    "{% try %}a{{ throw('x', 1) }}b{% catch 'Other' %}c{% catch * as it %}{{ it.message }}{% finally %}!{% endtry %}",
    "ax1!",
  ],
  ["{% try %}{{ sort(1, 2, 3, 4) }}{% catch ArgumentsError %}caught{% endtry %}", "caught"],
  [
    "{% script %} set a = 1; # one\n macro m(x) { echo(x); } for (i in [1, 2]) if (i == a) echo(m('y')); else echo(i); {% endscript %}",
    "y2",
  ],
  [
    "{% script %}switch (BOARD) { case 'x': echo(1); case 'lab': { echo(2); echo(3); } default: echo(4); }{% endscript %}",
    "23",
  ],
  ["{{ do { set a = 2; a * a; } }}{% if true or do echo('!'); %}{% endif %}", "4!"],
  ["a {# {{ ignored }} #} b{{ 1 # c\n }}{%+ if ON +%} {% endif %}", "a  b1 "],
  ["a \n {%- if ON -%} \n b \n {{- 1 -}} \n {#- c -#} \n d{% endif %}\n", "ab1d"],
  ["{% if ON %}\na // b\n{% endif %}\n\nc {{ 1 }}\n", "a // b\n\nc 1\n"],
  ['{{ 1 }} // {{ 2 }} "{{ 3 }}" }}', '1 // 2 "3" }}'],
  // Jinja reads these otherwise, but to the same end.
  ["{% set both = ON and N %}{% if both %}{{ BOARD[0:2] }}{% endif %}", "la"],
  ["{% if MISSING or ON and N %}1{% endif %}{% if LEVEL | default(0) > 1 %}2{% endif %}", "1"],
])("%s", (template, text) => {
  expect(render(template)).toEqual({ text, faults: [] });
});

test.each([
  ["['a', [1, 'b'], {'k': 2}]", "a1b2"],
  ["{'a': {'b': 1}}['a'].b", "1"],
  ["1 + 2 * 3 - -1 ~ 'x'", "8x"],
  ["[-7 // 2, ' ', -7 % 2, ' ', 6 / 3, ' ', 18446744073709551615]", "-4 1 2 18446744073709551615"],
  ["[0.1 + 0.2, ' ', 7 / 2, ' ', 1 / 100, ' ', 1.5 * 2, ' ', -0.5 | abs]", "0.3 3.5 1.0e-2 3 0.5"],
  ["[2.5 | round, 3.5 | round, -1.5 | floor, 1.2 | ceil, -1.7 | truncate, '4.9' | int, '1e2' | num]", "24-22-14100"],
  ["[N == 3, N + 1 == 4, N >= 3, N <= 2, MISSING > 1, MISSING == null, ON == 1] | map(int)", "1110011"],
  [
    "[[1] == [1], [1] == [2], in('k', {'k': 0}), contains([1, 2], 2, 3), even(N), MISSING and 1 / 0] | map((it) -> it ? 1 : 0)",
    "101000",
  ],
  ["(LIST | split(',') ~ ['c']) | reverse", "cba"],
  ["BOARD[1:] ~ [1, 2, 3][:2] ~ slice('😀bcd', 1, 2) ~ length('😀')", "ab12bc1"],
  ["[' a  b ' | split | length, length(BOARD), length({'a': 1})]", "231"],
  ["[{'n': 'b'}, {'n': 'a'}] | sort(by='n') | map(attribute='n') ~ {'b': 1, 'A': 2, 'a0': 3} | dictsort", "ab231"],
  [
    "[[1, 2, 3] | filter(greater, 1), zipwith(product, [1, 2], [3, 4, 5]), apply(sum, [1, 2]), zip([1], [2])]",
    "2338312",
  ],
  ["[partial(concat, 'a')('b'), compose(upper, replace)('ab', 'b', '$0'), eval('{{ a }}', {'a': 1})]", "abA$01"],
  [
    "['ab' | capitalize, 'a' | center(4, '.'), 'é ' | urlencode, 2500 | filesizeformat, '<' | escape, '>' | raw]",
    "Ab.a..%C3%A9%202.5 kB&lt;>",
  ],
  ["printf('%03d|%-3s|%x|%+.2f|%%', -7, 'a', 255, 0.125)", "-07|a  |ff|+0.12|%"],
  [
    "[{'b': [1, null], 'a': 'x'} | json(false), [true] | json, ['a', 1] | show] | raw",
    '{"a":"x","b":[1,null]}[\n    true\n]["a", 1]',
  ],
  [
    "'2024-02-29 23:30:00' | date('%F %R %z') ~ ' ' ~ date('2024-02-29T23:30:00Z', '%d.%m %H', '+01:00')",
    "2024-02-29 23:30 +0000 01.03 00",
  ],
  [
    "[regex.match('a|ab', 'xabc'), regex.match('(a*)(a|b)+', 'aab')[1], regex.matches('[[:digit:]]{2}', '12345')]",
    "abaa1234",
  ],
  ["[regex.test('^B$', 'a\\nb', 'im'), regex.test('^b', 'a\\nb'), regex.test('[^a-c]', 'cab')] | map(int)", "100"],
])("{{ %s }}", (expression, text) => {
  expect(render(`{{ ${expression} }}`)).toEqual({ text, faults: [] });
});

const either = (condition: string) => `{% if ${condition} %}y{% else %}n{% endif %}`;
const withCodes = (template: string) => {
  const { text, faults } = render(template);
  return [text, ...faults.map((fault) => /:(\d+ [\w-]+):/.exec(fault)?.[1])];
};

test.each([
  [either("ON or MISSING and MISSING"), "n", 21],
  [either("ON == 'TRUE'"), "n", 10],
  [either("'1.10' == '1.1'"), "y", 14],
  [either("'a' < 'b'"), "n", 11],
  [either("3 > 2 > 1"), "n", 13],
  [either("MISSING == ''"), "y", 15],
  [either("['ab'] == ['a', 'b']"), "y", 14],
  [either("BOARD | contains('a')"), "n", 15],
  [either("'a' ~ MISSING"), "n", 7],
  [either("json"), "y", 7],
  ["{{ 'abcd'[1:2] }}", "bc", 10],
  ["{{ N + N }}", "6", 6],
  ["{{ 'a' + 'b' }}", "0", 8],
  ["{{ MISSING + 1 }}", "1", 12],
  ["{{ [1, 2] | sum }}", "0", 13],
  ["{{ ON }}", "1", 4],
  ["{{ 0 | default(1) }}", "1", 8],
  ["{{ [9, 10] | sort }}", "109", 14],
  ["{{ 'aB' | capitalize }}", "AB", 11],
  ["{{ 'a\\.b' }}", "a.b", 4],
  ["{{ 'a<b' }}", "a<b", 1],
  ["{% for k, v in {'b': 1, 'a': 2} %}{{ k }}{% endfor %}", "ab", 16],
  ["{% for x in {'a': 1} %}{{ x }}{% endfor %}", "1", 13],
  ["{% for a, b in [[7, 8]] %}{{ a }}{% endfor %}", "0", 16],
  ["{% set n = 0 %}{% for x in [1, 2] %}{% set n = n + x %}{{ n }}{% endfor %}", "13", 48],
  ["{% macro m() %}{{ x }}{% endmacro %}{% set x = 1 %}{% for x in [2] %}{{ m() }}{% endfor %}", "2", 19],
  ["{% macro m(N) %}{{ N }}{% endmacro %}{{ m() }}", "3", 20],
  ["{% macro m(a) %}{{ a }}{% endmacro %}{{ m() }}", "", 20],
  ["{% macro m(a) %}{% endmacro %}{{ m(b=1) }}", "", 34],
  ["{% macro sum(a, b) %}x{% endmacro %}{{ 1 + 2 }}", "x", 42],
  ["{% if ON %}\n// a {% endif %}\ndeny ()", "// a deny ()", 15],
  ["a{% if ON %}\nb{% endif %}", "ab", 11],
  ["{## a #}\ndeny (){# b #}", "", 1],
  ["{% try %}{{ throw('x') }}deny (){% endtry %}", "", 13],
  ["// a {% set x = 1 %}\ndeny ()", "// a {% set x = 1 %}\ndeny ()", 19],
])("%j is %j, with a warning that Ginger has a meaning of its own", (template, text, column) => {
  expect(withCodes(template)).toEqual([text, `${column} ginger-meaning`]);
});

test("of two places that Jinja reads otherwise, only the one that changes the policy gets a warning", () => {
  expect(withCodes("{% set a = 'abc'[1:1] %}{% set b = 'abc'[1:2] %}{{ b }}")).toEqual(["bc", "41 ginger-meaning"]);
});

test.each([
  [either("not MISSING"), "y"],
  [either("!ON"), "n"],
  [either("'la' in BOARD"), "y"],
  [either("'k' not in {'k': 1}"), "n"],
  [either("BOARD is defined"), "y"],
  [either("6 is divisibleby(3)"), "y"],
  [either("any(N == 3)"), "y"],
  [either("BOARD.startswith('l')"), "y"],
  ["{% if MISSING %}{{ -N }}{% endif %}", ""],
  ["{{ [1] + [2] }}", "12"],
  ["{{ [1, 2,] }}", "12"],
  ["{{ [1, 2][-1] }}", "2"],
  ["{{ 0x10 }}", "16"],
  ["{{ 'a' if MISSING }}", ""],
  ["{{ range(5, 0, -2) }}", "531"],
  ["{{ [1, 2] | join('+') }}", "1+2"],
  ["{{ ['9', '10'] | max }}", "10"],
  ["{{ [3, 1, 3] | unique }}", "31"],
  ["{{ ' a ' | trim }}", "a"],
  ["{{ 'ab' | reverse }}", "ba"],
  ["{{ 'a' | replace(old='a', replace='b') }}", "b"],
  ["{% set sum = 1 %}{{ sum + 1 }}", "2"],
  ["{% for k, v in {'b': 1, 'a': 2}.items() %}{{ k }}{{ v }}{% endfor %}", "b1a2"],
  ["{% for x in [1, 2, 3] if odd(x) %}{{ x }}/{{ loop.length }} {% endfor %}", "1/2 3/2 "],
  ["{% macro m(a, b=a ~ '!') %}{{ b }}{% endmacro %}{{ m(1) }}", "1!"],
  ["{% set x %}a{{ N }}{% endset %}{{ x | upper }}", "A3"],
  ["{% raw -%} {{ x }} {%- endraw %}", "{{ x }}"],
  ["{% switch 1 %} {% case 1 %}a{% endcase %}{% endswitch %}", "a"],
  ["{% script %}// a\necho(1);{% endscript %}", "1"],
])("%j is %j as in Jinja, with a warning that Ginger does not take it", (template, text) => {
  expect(withCodes(template)).toEqual([text, expect.stringContaining("not-ginger")]);
});

test("a template takes the blocks of those that extend it", () => {
  const files = {
    "a.psl": '{% extends "middle" %}\n{% block inner %}deny{% endblock inner %}\n',
    middle: '{% extends "base" %}{% block outer %}{ {% block inner %}grant{% endblock %} () }{% endblock %}',
    base: "{% block event %}request{% endblock %} {% block outer %}{% endblock %}",
  };
  expect(expand(files)).toEqual({ text: "request { deny () }", faults: [] });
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
  ["{{ N | uper }}", "8 template-error: unknown macro or filter `uper`"],
  ["{{ 1 // 0 }}", "6 template-error: division by zero"],
  ["{{ {'a': 1}.b }}", "13 template-error: `b` has no value here"],
  ["{{ {'a': 1, 'a': 2} }}", "13 template-error: duplicate key `a`"],
  ["{% for x in LIST %}{% endfor %}", "13 template-error: expected a list, found text"],
  ["{% import 'a' as b %}", "4 template-syntax: the tag `import` is not supported"],
  ["a{% extends 'b' %}", "5 template-syntax: `extends` must be the first thing in its file"],
  [
    "{% extends 'b' %}deny ()",
    "18 template-syntax: nothing can stand between the blocks of a template that extends another",
  ],
  ["{% switch 1 %}deny (){% endswitch %}", "15 template-syntax: nothing can stand between the cases of a `switch`"],
  ["{% script %}echo(1){% endscript %}", "20 template-syntax: expected `;`, found `{`"],
  ["{{ throw('no ', BOARD) }}", '4 template-error: the template throws "no lab"'],
  ["{{ N | slice(end=1) }}", "8 template-error: unknown parameter `end`"],
  ["{{ N | escaped }}", "8 template-error: the function `escaped` is not supported"],
  ["{{ printf('%g', 1) }}", "4 template-error: the conversion `%g` is not supported"],
  ["{{ date('2023-02-29', '%F') }}", "4 template-error: there is no such date"],
  ["{{ regex.test('(', N) }}", "10 template-error: invalid regular expression"],
  ["{{ eval('{' ~ '{ 1') }}", "4 template-syntax: expected `}}`, found the end of the file"],
  ["{% try %}{{ 1 // 0 }}{% catch %}{% endtry %}", "15 template-error: division by zero"],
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
    ["doubling lists", doubling("[1]", "a ~ a")],
    ["printing shared lists", `${doubling("[]", "[a, a]")}{{ a }}`],
    ["comparing shared lists", `${doubling("[]", "[a, a]")}{{ a == a }}`],
    ["deep lists", `{% set a = [] %}${"{% set a = [a] %}".repeat(9000)}{{ a }}`],
    ["much output", `{% for x in range(9999) %}${"x".repeat(9999)}{% endfor %}`],
    ["deep brackets", `{{ ${"(".repeat(9000)}`],
    ["deep negation", `{{ not ${"!".repeat(9000)}`],
    ["countless escapes", `"${"\\n".repeat(8_000_000)}" {{ "${"\\n".repeat(1_000_000)}" }}`],
    ["recursion under `try`", "{% macro m() %}{% try %}{{ m() }}{% catch %}{% endtry %}{% endmacro %}{{ m() }}"],
    ["a recursive lambda", "{% set f = (x) -> f(x) %}{{ f(1) }}"],
    ["a recursive loop", "{% for x in [1] %}{{ loop([1]) }}{% endfor %}"],
    ["a recursive `eval`", `{% set s = '{{ eval(s, {"s": s}) }}' %}{{ eval(s, {"s": s}) }}`],
    ["extending itself", '{% extends "a.psl" %}'],
    ["doubling functions", `${doubling("str", "compose(a, a)")}{{ a(1) }}`],
    ["doubling digits", doubling("0.7", "a * a")],
    ["JSON of shared lists", `${doubling("[]", "[a, a]")}{{ a | json }}`],
    ["a huge width", "{{ center('a', 1000000000000) }}"],
    ["a huge format", "{{ printf('%999999999d', 1) }}"],
    ["a huge repetition", "{{ regex.test('(){999999999}', 'a') }}"],
    [
      "a huge margin",
      `{% indent %}{% indent "${" ".repeat(999)}" %}${"\n".repeat(40_000)}{% endindent %}{% endindent %}`,
    ],
    ["deep scripts", `{% script %}${"{".repeat(9000)}`],
    ["deep tags", "{% if 1 %}".repeat(9000)],
  ])("%s passes a limit", (_, template) => {
    const { text, faults } = render(template);
    const errors = faults.filter((fault) => !fault.includes("not-ginger"));
    expect({ text, errors }).toEqual({ text: "", errors: [expect.stringContaining("limit-exceeded")] });
  });

  test("long flat chains are ordinary input", () => {
    const template = `{% if 0 %}${"{% elif 0 %}".repeat(9000)}{% elif ${"0 or ".repeat(9000)}1 %}{{ 'a'${"|lower".repeat(9000)} }}{% endif %}`;
    expect(render(template)).toEqual({ text: "a", faults: [] });
  });
});
