import { expect, test } from "vitest";
import { Reporter } from "../../src/diagnostics/reporter.js";
import { SourceFile } from "../../src/source/source-file.js";
import { parseGoals } from "../../src/syntax/goals/parser.js";

function parse(text: string) {
  const reporter = new Reporter();
  const { declarations } = parseGoals(new SourceFile("a.goals", text), reporter);
  return { goals: declarations, messages: reporter.diagnostics.map(({ message }) => message) };
}

test("each kind of claim parses", () => {
  const { goals, messages } = parse(`
    goal "a" { never request src!=A src!=B dst=C method=Put when (message.slot != 1) }
    goal "b" for a : x.A, b : x.A { possible state when (flow.is {sid : a, state : "on"}) }
    goal "c" { security method=Use only after execute dst=A until error src=A }
    goal "d" { no flow from a.A to B except through C, d.D }`);
  expect(messages).toEqual([]);
  expect(goals).toMatchObject([
    {
      title: "a",
      claim: { quantifier: "never", event: { selectors: [{ excludes: true }, {}, { excludes: false }, {}] } },
    },
    { variables: [{ className: { text: "x.A" } }, { name: { text: "b" } }], claim: { condition: { kind: "call" } } },
    { claim: { event: { event: "security" }, after: { event: "execute" }, until: { event: "error" } } },
    { claim: { from: { text: "a.A" }, to: { text: "B" }, through: [{ text: "C" }, { text: "d.D" }] } },
  ]);
});

test("a faulty goal is one fault, and the next goal is kept", () => {
  const { goals, messages } = parse(`goal "a" { request src=A }\ngoal "b" { never execute }`);
  expect(messages).toEqual([expect.stringContaining("`only after`")]);
  expect(goals.map(({ title }) => title)).toEqual(["b"]);
});
