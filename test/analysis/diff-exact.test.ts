// On random stateful policies, `diff` is held against a search that drives the modules of both versions.
import fc from "fast-check";
import { expect, test } from "vitest";
import { comparePolicies } from "../../src/analysis/diff/compare.js";
import { instantiate } from "../../src/operations/instantiate.js";
import { decideCase } from "../../src/runtime/security/pal.js";
import { load, loadChecked, settings, timeout } from "./random-policy.js";

const methods = ["Put", "Find", "Open"];
const objects = `
  policy object m : Flow { type State = "a" | "b" | "c"
    config = {states : ["a", "b", "c"], initial : "a", transitions : {"a" : ["b"], "b" : ["a", "c"], "c" : ["a"]}} }
  execute { m.init {sid : dst_sid} }`;
const [sid, state] = [fc.constantFrom("src_sid", "dst_sid"), fc.constantFrom('"a"', '"b"', '"c"')];
const anyRule = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(sid, state).map(([of, to]) => `m.enter {sid : ${of}, state : ${to}}`) },
  {
    weight: 2,
    arbitrary: fc
      .tuple(sid, state, state)
      .map(([of, ...some]) => `m.allow {sid : ${of}, states : [${[...new Set(some)]}]}`),
  },
  fc.tuple(sid, state).map(([of, arm]) => `choice (m.query {sid : ${of}}) { ${arm} : grant () }`),
  fc.constantFrom("grant ()", "deny ()"),
);
const anyBodies = fc.array(fc.array(anyRule, { minLength: 1, maxLength: 2 }), { minLength: 3, maxLength: 3 });
const anyEdit = fc
  .tuple(anyBodies, fc.nat(2), fc.nat(1), fc.array(anyRule, { maxLength: 1 }), fc.nat(1))
  .map(([old, at, rule, added, lost]) => [old, old.with(at, old[at].toSpliced(rule, lost, ...added))]);
const policyOf = (bodies) => [
  objects,
  ...bodies.flatMap((body, at) =>
    body.length === 0
      ? []
      : `request src=lab.Client dst=lab.Server endpoint=front method=${methods[at]} { ${body.join(" ")} }`,
  ),
];

const calls = ["c", "d"].flatMap((client) => methods.map((method) => `${client} ~> s : front.${method} {}`));
const starts = "s <- execute dst=lab.Server c <- execute dst=lab.Client d <- execute dst=lab.Client";
const [{ setup, tests }] = load([`assert { setup { ${starts} } sequence { ${calls.join("\n")} } }`]).suites;

/** The length of the shortest run of the new version, up to `depth`, whose last event the old one denies. */
function shortestWidening(factories, depth) {
  let runs = [[]];
  for (let length = 1; length <= depth; length++) {
    const longer = runs.flatMap((run) => tests[0].cases.map((step) => [...run, step]));
    runs = [];
    for (const run of longer) {
      const [before, after] = factories.map((create) => {
        const module = create();
        return [...setup, ...run].map((step) => decideCase(module, step)).at(-1);
      });
      if (after && !before) return length;
      if (after) runs.push(run);
    }
  }
  return undefined;
}

test(
  "`diff` finds each widening, by a trace that is no longer than needed, and leaves nothing in doubt",
  async () => {
    const seen = { wider: 0, safe: 0 };
    const property = fc.asyncProperty(anyEdit, async (versions) => {
      const [old, now] = versions.map((bodies) => loadChecked(policyOf(bodies)));
      const changes = await comparePolicies(old, now, instantiate);
      const shortest = shortestWidening([await instantiate(old.policy), await instantiate(now.policy)], 3);
      const lengths = changes.flatMap(
        ({ example }) => example?.steps.filter(({ text }) => text.includes("~>")).length ?? [],
      );
      expect(changes.filter(({ change }) => change === "changed")).toEqual([]);
      if (shortest !== undefined) expect(Math.min(...lengths)).toBeLessThanOrEqual(shortest);
      seen[lengths.length > 0 ? "wider" : "safe"]++;
    });
    await fc.assert(property, settings(40));
    expect(Math.min(seen.wider, seen.safe)).toBeGreaterThan(2);
  },
  timeout,
);
