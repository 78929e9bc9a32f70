import { expect, test } from "vitest";
import { SourceFile } from "../../src/source/source-file.js";
import { CMakeParser, parseCMake } from "../../src/syntax/cmake/parser.js";
import { evaluate } from "../support/cmake.js";
import { examples } from "./examples.js";

test("the grammar passes Chevrotain's checks", () => {
  expect(() => new CMakeParser({ validate: true })).not.toThrow();
});

test.each(examples)("%s", (script, expected) => {
  expect(evaluate(script)).toEqual(expected);
});

test.each([
  ['set (a "x)', "7 this is never closed"],
  ["set (a [=[x]])", "7 this is never closed"],
  ["#[[ set (a)", "0 this is never closed"],
  ["set (a", "6 a parenthesis is missing or left over"],
  ["set (a))", "7 a parenthesis is missing or left over"],
  ["@X@ (a)", "0 this is not a command's name"],
  ["if (a)", "0 `if` has no `endif`"],
  ["if (a)\nendforeach ()", "7 `endforeach` has no `foreach`"],
  ["if (a)\nelse ()\nelse ()\nendif ()", "15 `else` has no `if`"],
  ["if (a)\n".repeat(101), "700 blocks are nested more than 100 deep"],
  [`set ${"(".repeat(100_000)}`, "0 an argument is too long or too deeply nested"],
])("a malformed file is refused: %#", (text, expected) => {
  const { problem, span } = parseCMake(new SourceFile("f", text)) as never;
  expect(`${span.start} ${problem}`).toBe(expected);
});

const unknown = "execute_process (COMMAND x OUTPUT_VARIABLE u)\n";

test.each([
  ["set (a 1)\nset (b 1)\nsome_command (a)\nother (b ${b})", { a: "?", b: "1" }],
  [
    "set (a x${u}y)\nstring (LENGTH ${a} b)\nset (c $ENV{HOME})\nstring (TIMESTAMP d)",
    { a: "x?y", b: "?", c: "?", d: "?" },
  ],
  ["if (u)\nset (a 1)\nset (b ${a})\nelse ()\nset (a 2)\nset (b 1)\nendif ()", { a: "?", b: "1" }],
  ["set (a x)\nif (u)\nlist (APPEND a y)\nendif ()\nif (u AND 0)\nset (b 1)\nendif ()", { a: "x;?" }],
  ["if (u)\nset (a 1)\nelse ()\nmessage (FATAL_ERROR no)\nendif ()", { a: "1" }],
  ["set (a 1)\nset (b 1)\nif (u)\nreturn ()\nendif ()\nset (a 2)", { a: "?", b: "1" }],
  ["foreach (i 1 2)\nset (a ${i})\nset (b 1)\nif (u)\nbreak ()\nendif ()\nendforeach ()", { a: "?", b: "1" }],
  [
    "set (a 0)\nset (b 0)\nset (c 0)\nwhile (u)\nset (a ${b})\nset (b 1)\nset (c 0)\nendwhile ()",
    { a: "?", b: "?", c: "0" },
  ],
  ["set (a 0)\nforeach (i ${u})\nset (a 1)\nendforeach ()", { a: "?" }],
  ["while (1)\nset (a 1)\nif (u)\nbreak ()\nendif ()\nendwhile ()", { a: "1" }],
  ["function (f)\nif (u)\nf ()\nf ()\nendif ()\nendfunction ()\nf ()\nset (a 1)", { a: "1" }],
  ["if (u)\nmacro (m)\nset (a 1)\nendmacro ()\nelse ()\nmacro (m)\nset (a 2)\nendmacro ()\nendif ()\nm ()", { a: "?" }],
  ['set (a 1)\ncmake_language (EVAL CODE "set (a 2)")', { a: "?" }],
  [`string (REGEX MATCH "(a+)+$" a ${"a".repeat(60)}b)`, { a: "?" }],
])("what is not known stays so: %s", (script, expected) => {
  expect(evaluate(unknown + script)).toEqual(expected);
});
