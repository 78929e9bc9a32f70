import { expect, test } from "vitest";
import { expectOutcomes, faultsOf } from "./support.js";

const match = (pattern: string, text = "") =>
  `assert (re.match {text : ${JSON.stringify(text)}, pattern : ${JSON.stringify(pattern)}})`;
const faults = (pattern: string) => faultsOf(`execute { ${match(pattern)} }`);
const r = String.raw;

test.each([
  ["KasperskyOS", ["KasperskyOS"], ["kasperskyos", "KasperskyOS ", "xKasperskyOS"]],
  ["K.S", ["KOS", "KoS", "KES", "K.S", "K*S", "K\nS"], ["KS", "KOOS", "KéS"]],
  [r`\.`, ["."], ["a"]],
  [r`C:\\Users`, [r`C:\Users`], [r`C:\\Users`, "C:Users"]],
  [r`\(\)\*\&\|\!\?\+\[\]`, ["()*&|!?+[]"], [""]],
  [r`Hello\ world`, ["Hello world"], ["Helloworld"]],
  [r`\r\n\t`, ["\r\n\t"], ["rnt"]],
  [r`Hello\x{20}world`, ["Hello world"], ["Hellox{20}world"]],
  [r`\o{75}`, ["="], ["K"]],
  [r`\x{c3}\x{a9}`, ["é"], ["e"]],
  ["a^b$c{2}", ["a^b$c{2}"], ["abcc"]],
  ["K[OE]S", ["KOS", "KES"], ["KAS", "KOES"]],
  ["K[^OE]S", ["KAS", "K8S"], ["KOS", "KES", "KS"]],
  ["[0-9]", [..."0123456789"], ["/", ":", "10"]],
  ["[0123456789]", [..."0123456789"], ["/", ":"]],
  ["[1-35]", [..."1235"], ["4", "35"]],
  ["[a-zA-Z]", [..."azAZ"], [..."@[`{"]],
  ["[-az]", [..."az-"], ["b"]],
  ["[az-]", [..."az-"], ["b"]],
  ["[a-z]", [..."amz"], [..."-A"]],
  ["[-a-z]", [..."amz-"], [..."A."]],
  ["[0^9]", [..."09^"], ["5"]],
  ["[^09]", [..."5^a"], [..."09"]],
  ["[*.&|!?+]", [..."*.&|!?+"], ["a"]],
  ["[a.]", [..."a."], ["b"]],
  [r`[a\.]`, [..."a."], [..."b\\"]],
  ["K!OS", ["KoS", "KES"], ["KOS", "KS", "KooS"]],
  ["K!(OS)", ["Kos", "KES", "KOT"], ["KOS", "KO", "KOSS"]],
  ["K![OE]S", ["KoS", "KeS", "K;S"], ["KOS", "KES"]],
  ["0-9*", ["0-", "0-9", "0-99"], ["", "5"]],
  ["(0-9)*", ["", "0-9", "0-90-9"], ["0-99"]],
  ["[0-9]*", ["", "2024"], ["2a"]],
  ["0-9+", ["0-9", "0-99", "0-999"], ["0-"]],
  ["(0-9)+", ["0-9", "0-90-9"], [""]],
  ["[0-9]+", ["7", "2024"], [""]],
  ["https?://", ["http://", "https://"], ["httpss://"]],
  ["K(aspersky)?OS", ["KOS", "KasperskyOS"], ["KaspOS"]],
  ["(micro)(kernel)", ["microkernel"], ["micro", "kernelmicro"]],
  ["KO|ES", ["KO", "ES"], ["KOS", "KES"]],
  ["Press (OK|Cancel)", ["Press OK", "Press Cancel"], ["Press ", "Cancel"]],
  ["[0-9]|()", ["0", "9", ""], ["00"]],
  ["[0-9]&[^3]", [..."0249"], [..."3a"]],
  // The manual lists letters and empty text here, against its own definition of `&`.
  ["[a-zA-Z]&()", [], ["a", "Z", ""]],
  ["a|b&b|c", ["b"], ["a", "c"]],
  ["!a*", ["", "bc"], ["ba"]],
  ["!(a|bbb)", ["b", "aaa"], ["a", "bbb", "", "aa"]],
  ["!((ab)*)", ["ba", "abba"], ["", "ab", "b", "aba"]],
  [r`[a-z/.]+&!(.*\.\..*)`, ["a/b.c", "ab"], ["a/../b", "..", "A/b", "a"]],
  ["!(a+&...)", ["aab"], ["aaa", "b", "bbbb"]],
  ["!(a&b)", [], ["", "a", "c"]],
  ["!(!a)", ["a"], ["b", ""]],
  ["", [""], ["a"]],
])("%s", (pattern, matched, unmatched) =>
  expectOutcomes("", [
    ...matched.map((text) => `grant ${match(pattern, text)}`),
    ...unmatched.map((text) => `deny ${match(pattern, text)}`),
  ]),
);

test("a block needs no doubled backslashes, and loses the white space around its lines", () => {
  const block = "```regex\n  a\\.\n  \\\\b  \n```";
  const use = (text: string) => `assert (re.match {text : "${text}", pattern : ${block}})`;
  expectOutcomes("", [`grant ${use(r`a.\\b`)}`, `deny ${use(r`ax\\b`)}`]);
});

test("select takes the first pattern that matches", () => {
  const select = (text: string) =>
    r`choice (re.select {text : "${text}"}) { "hello\ .*" : grant () ".*world" : deny () _ : assert ([true].[1]) }`;
  expectOutcomes("", [`grant ${select("hello world")}`, `deny ${select("old world")}`, `fail ${select("hello")}`]);
});

test("a pattern that makes backtracking explode is matched like any other", () =>
  expectOutcomes("", [`deny ${match("(a*)*(a|aa)+b", "a".repeat(20_000))}`]));

test.each([
  ["[5-2]", 2, "a range must end above its start"],
  ["[z-a]", 2, "a range must end above its start"],
  ["[a-a]", 2, "a range must end above its start"],
  ["[A-z]", 2, "a range must join two digits, or two letters of the same case"],
  ["[a-c-e]", 5, "a literal `-` must come first or last in a set"],
  ["[]", 1, "a set cannot be empty"],
  ["[^]", 1, "a set cannot be empty"],
  ["a[b", 2, "`[` is never closed"],
  ["a(b", 2, "`(` is never closed"],
  ["a)", 2, "`)` closes no group"],
  ["a|", 3, "an operand is missing; write `()` for empty text"],
  ["&a", 1, "an operand is missing; write `()` for empty text"],
  ["*a", 1, "expected a character, a set or a group"],
  ["a!", 3, "expected a character, a set or a group"],
  ["a]", 2, "expected a character, a set or a group"],
  ["a\\", 2, "the pattern ends in a backslash"],
  [r`\d`, 1, "unknown escape `\\d`"],
  [r`\x{100}`, 1, "a character's code must be below 256"],
  [r`\o{400}`, 1, "a character's code must be below 256"],
  ["é", 1, "only ASCII is allowed; write other bytes as `\\x{..}`"],
  ["(".repeat(101), 102, "groups are nested more than 100 deep"],
])("%s is refused", (pattern, position, problem) =>
  expect(faults(pattern)).toEqual([`1:50 bad-regex: bad regular expression at character ${position}: ${problem}`]),
);

test("an automaton may have 10,000 states", () => {
  expect(faults("a".repeat(9_999))).toEqual([]);
  for (const pattern of ["a".repeat(10_000), `.*a${".".repeat(40)}`])
    expect(faults(pattern)).toEqual([expect.stringMatching(/^1:50 limit-exceeded: the number of states .* 10,?000/)]);
});

test("a very long pattern is refused unread", () => {
  expect(faults("(".repeat(100_001))).toEqual([expect.stringMatching(/^1:50 limit-exceeded: the length .* 100,000/)]);
});

test("what looks like an anchor gets a warning", () => {
  expect(faults("^a")).toEqual(["1:50 regex-anchor: `^` is an ordinary character here, not an anchor"]);
  expect(faults("a$")).toEqual(["1:50 regex-anchor: `$` is an ordinary character here, not an anchor"]);
  expect(faults(r`\^a\$`)).toEqual([]);
});
