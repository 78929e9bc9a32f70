import fc from "fast-check";
import { expect, test } from "vitest";
import { expectTestsToPass, lab, readFolder } from "../support/compile.js";
import { effort } from "../support/effort.js";
import { formatted, formattedBytes } from "./support.js";

const numRuns = 60 * effort;
const goals = `goal "a" for c : A, d : B { request src=c, dst!=B when (x.y == [1, 2] || z) only after error until security }
goal "b" { no flow from A to B except through C, D } goal "c" { never state when (f.is {sid : 1}) }`;
const audit = `audit profile p = { 0 : { base : { kss : ["denied"] } }, 1 : {} } audit default = p 0
policy object o : HashSet { type Entry = { a : [UInt8, Boolean], b : List<() | "x"> }; config = { set_size : 1 } }`;
const policies = readFolder("fixtures/cases/pass");
const samples = Object.entries({ ...lab, ...policies, "a.goals": goals, "a.psl": audit });

// Written apart from the product's lexer, so that it can disagree with it.
const token = /\/\/.*|\/\*[^]*?\*\/|```[^]*?```|"(?:[^"\\\n]|\\.)*"|@\w+@|\w+|==>|[=!<>]=|&&|\|\||\*\*|<<|>>|\S/g;
const isComment = (text) => /^\/[/*]/.test(text);
const codeOf = (text) => text.match(token).filter((it) => !isComment(it));
const essence = (text) =>
  text.match(token).flatMap((it) => (/^[,;]$/.test(it) ? [] : isComment(it) ? it.replace(/\s+/g, " ") : it));

const spaces = [" ", " ", "  ", "\t", "\n", "\n  "];
const remarks = [
  "\n\n\n",
  " // я\n",
  "\n// b\n\n",
  "/* c */",
  "\n/* d\n  * e */ ",
  " /* f\n g */\n",
  "\n/* h */ /* i */\n",
];

/** A sample with new white space between all its tokens, and with some of `extras` among it. */
function scattered(extras, from = samples) {
  const gap = fc.oneof({ weight: 6, arbitrary: fc.constantFrom(...spaces) }, fc.constantFrom(...extras));
  return fc
    .tuple(fc.constantFrom(...from), fc.array(gap, { minLength: 61, maxLength: 97 }))
    .map(([[path, text], gaps]) => {
      const tokens = [...codeOf(text), ""];
      return { path, original: text, text: tokens.map((it, at) => ` ${gaps[at % gaps.length]}${it}`).join("") };
    });
}

test("every token and comment stays, and one pass settles", () => {
  const property = fc.property(scattered(remarks), ({ path, text }) => {
    const once = formatted(path, text);
    expect(essence(once)).toEqual(essence(text));
    expect(formatted(path, once)).toBe(once);
  });
  fc.assert(property, { seed: 17, numRuns, endOnFailure: true });
});

test("but for comments and blank lines, the layout that a text had does not matter", () => {
  const property = fc.property(scattered(spaces), ({ path, original, text }) => {
    expect(formatted(path, text)).toBe(formatted(path, codeOf(original).join(" ")));
  });
  fc.assert(property, { seed: 18, numRuns: numRuns / 3, endOnFailure: true });
});

test("a variable alone on its line stays so, with the separators beside it", () => {
  const property = fc.property(scattered(["\n@INIT_X@\n", "\n@INIT_X@ // a\n"]), ({ path, text }) => {
    const once = formatted(`${path}.in`, text);
    const surroundings = (it) =>
      codeOf(it).flatMap((word, at, all) => (word === "@INIT_X@" ? all[at - 1] + all[at + 1] : []));
    expect(surroundings(once)).toEqual(surroundings(text));
    expect(once.match(/^ *@INIT_X@( \/\/ a)?$/gm)?.length).toBe(text.match(/@INIT_X@/g)?.length);
    expect(formatted(`${path}.in`, once)).toBe(once);
  });
  fc.assert(property, { seed: 19, numRuns: numRuns / 3, endOnFailure: true });
});

test("formatted policies still pass their tests", async () => {
  const files = Object.entries({ ...lab, ...policies }).map(([path, text]) => [path, formatted(path, text)]);
  await expectTestsToPass(Object.fromEntries(files));
});

const utf16be = (text) => Buffer.from(text, "utf16le").swap16();
const cp1251 = (text) => Buffer.from([...text].map((it) => it.charCodeAt(0) - (it > "\u007f" ? 0x350 : 0)));

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE with no mark", utf16be],
  ["Windows-1251", cp1251],
  ["DOS", (text) => Buffer.concat([cp1251(text), Buffer.of(0x1a)])],
])("%s and each kind of line end stay", (_, encode) => {
  for (const end of ["\n", "\r\n", "\r"]) {
    const [before, after] = ['assert"тест"{/* привет\nмир */}\n', 'assert "тест" { /* привет\nмир */ }\n'].map((text) =>
      encode(text.replaceAll("\n", end)),
    );
    expect(formattedBytes("a.psl", before)).toEqual(after);
  }
});
