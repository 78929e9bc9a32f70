// What `tighten` writes is held against the compiled modules of both policies.
import fc from "fast-check";
import { expect, test } from "vitest";
import { recordedEvent } from "../../src/analysis/record/events.js";
import { objectionTo } from "../../src/analysis/tighten/safety.js";
import { createMemoryHost } from "../../src/index.js";
import { instantiate } from "../../src/operations/instantiate.js";
import { openSolution } from "../../src/solution/open.js";
import { formatEvent, type SecurityEvent, serverSide } from "../../src/runtime/security/event.js";
import { anyBindings, anyRun, decide, firstLine, load, settings, timeout } from "../analysis/random-policy.js";
import { lab } from "../support/compile.js";
import { solutionOf, tightened } from "./support.js";

const init = `entities:
  - name: lab.Server
  - name: lab.Guest
  - name: lab.Client
    connections: [{ id: c, target: lab.Server }]
`;
const blankets = fc.subarray(
  [
    ...["request", "response", "error", "security", "request src=lab.Guest"].map((it) => `${it} { grant () }`),
    "request { match dst=lab.Server { match endpoint=front { grant () } grant () } }",
    "response interface=lab.Store { match method=Put { grant () } match dst=lab.Guest { grant () } }",
  ],
  { minLength: 2 },
);

const serverOf = (event: SecurityEvent) => event[serverSide(event.kind)]!.className;
const isOnChannel = ({ kind, src, dst }: SecurityEvent) =>
  kind === "security" || [src, dst].some((it) => it?.className === "lab.Client");

test(
  "the result grants nothing new, and decides all that is needed as before",
  async () => {
    const seen = { denied: 0, kept: 0 };
    const property = fc.asyncProperty(
      anyBindings,
      blankets,
      anyRun,
      fc.boolean(),
      async (some, broad, run, isRecorded) => {
        const old = load([...some, ...broad]);
        const recorded = run.slice(0, 30).map(({ event }) => event);
        const lines = new Set(recorded.map((it) => JSON.stringify(recordedEvent(it))));
        const files = {
          ...lab,
          "init.yaml": init,
          "security.psl": old.sections[0]!.span.file.text,
          run: [...lines].join("\n"),
        };
        const options = { externals: ["far.Away"], records: isRecorded ? ["run"] : [] };
        const { text } = await tightened(files, options, "security.psl");
        const now = load(
          text()
            .split("\n")
            .slice(firstLine - 1),
        );
        const [before, after] = [await decide(old, run), await decide(now, run)];
        const wrong = run.filter(({ event }, at) => {
          const isNeeded =
            serverOf(event) !== "lab.Server" ||
            (isRecorded ? lines.has(JSON.stringify(recordedEvent(event))) : isOnChannel(event));
          if (before[at] && after[at] !== isNeeded) return isNeeded;
          if (before[at]) seen[isNeeded ? "kept" : "denied"]++;
          return after[at] && !before[at];
        });
        expect(wrong.map(({ event }) => formatEvent(event))).toEqual([]);
      },
    );
    await fc.assert(property, settings(15));
    expect(Math.min(seen.denied, seen.kept)).toBeGreaterThan(150);
  },
  timeout,
);

test("the last check objects to a wider policy, and to one that lacks something needed", async () => {
  const grant = (selectors: string) => {
    const host = createMemoryHost(solutionOf(`request ${selectors} { grant () }`));
    return openSolution(".", { host }, false).onlySolution()!.policy!;
  };
  const needs = [{ event: "request", selectors: { src: "A", dst: "S" } } as const];
  const objection = (selectors: string) => objectionTo(grant("dst=S"), grant(selectors), needs, instantiate);
  expect(await objection("src=A dst=S")).toBeUndefined();
  expect(await objection("src=A")).toContain("may be wider");
  expect(await objection("dst=S endpoint=e method=Get")).toContain("which is needed");
});
