// Whatever the analyses claim is held against the compiled module, on random policies and events.
import fc from "fast-check";
import { expect, test } from "vitest";
import { comparePolicies } from "../../src/analysis/diff/compare.js";
import { Facts } from "../../src/analysis/lints/facts.js";
import { coveredGrants } from "../../src/analysis/lints/redundant-grant.js";
import { buildMatrix, type Matrix, type MethodRow } from "../../src/analysis/access/matrix.js";
import { Rulebook } from "../../src/analysis/access/rulebook.js";
import { locate } from "../../src/diagnostics/span.js";
import { instantiate } from "../../src/operations/instantiate.js";
import { formatEvent, type SecurityEvent } from "../../src/runtime/security/event.js";
import {
  anyBinding,
  anyBindings,
  anyOpaqueEdit,
  anyPutBinding,
  anyRun,
  anySelectBinding,
  anyStateEdit,
  decide,
  firstLine,
  load,
  loadChecked,
  settings,
  timeout,
} from "./random-policy.js";

/** The row that a reader would look in: the one with the event's names, or else the nearest with `*`. */
function rowFor<Row extends MethodRow>(rows: readonly Row[], server: string, event: SecurityEvent) {
  let found = rows.filter((row) => row.server === server);
  for (const key of ["endpoint", "method", "interface", "component"] as const) {
    const having = (name: string | undefined) => found.filter((row) => row[key] === name);
    found = [having(event[key]), having("*"), found].find((some) => some.length > 0)!;
  }
  return found[0]!;
}

function verdictIn({ calls, starts, queries }: Matrix, classes: string[], event: SecurityEvent) {
  const { kind } = event;
  const [src, dst = ""] = [event.src.className, event.dst?.className];
  if (kind === "security") return rowFor(queries, src, event).security.verdict;
  if (kind === "execute") return starts[classes.indexOf(dst)]!.execute[classes.indexOf(src)]!.verdict;
  const [client, server] = kind === "request" ? [src, dst] : [dst, src];
  return rowFor(calls, server, event)[kind][classes.indexOf(client)]!.verdict;
}

const anyPolicy = fc.oneof(
  anyBindings,
  anyOpaqueEdit.map(([first]) => first),
);

test(
  "`always` and `never` in the matrix agree with the module",
  async () => {
    const seen = { always: 0, conditional: 0, never: 0 };
    const property = fc.asyncProperty(anyPolicy, anyRun, async (bindings, run) => {
      const policy = load(bindings);
      const matrix = buildMatrix(new Rulebook(policy))!;
      const decisions = await decide(policy, run);
      const wrong = run.filter(({ event }, index) => {
        const verdict = verdictIn(matrix, [...policy.classes.keys()], event);
        seen[verdict]++;
        return verdict === (decisions[index] ? "never" : "always");
      });
      expect(wrong.map(({ event }) => formatEvent(event))).toEqual([]);
    });
    await fc.assert(property, settings(30));
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(200);
  },
  timeout,
);

test(
  "what the lints call refused is denied, and what they call redundant changes no decision",
  async () => {
    let removals = 0;
    const property = fc.asyncProperty(anyBindings, anyRun, async (some, run) => {
      const bindings = [
        ...some,
        "request interface=lab.Store { grant () }",
        "request src=lab.Client dst=lab.Server endpoint=front { grant () }",
      ];
      const policy = load(bindings);
      const facts = new Facts(policy, true);
      const decisions = await decide(policy, run);
      const refused = run.filter(({ event: { kind, src, dst, endpoint } }) =>
        facts.isRefused(kind, { src: src.className, dst: dst?.className, endpoint }),
      );
      expect(refused.filter((step) => decisions[run.indexOf(step)]).map(({ event }) => formatEvent(event))).toEqual([]);

      const redundant = coveredGrants(facts).map(({ span }) => locate(span).line - firstLine);
      removals += redundant.length;
      expect(await decide(load(bindings.filter((_, index) => !redundant.includes(index))), run)).toEqual(decisions);
    });
    await fc.assert(property, settings(10));
    expect(removals).toBeGreaterThan(5);
  },
  timeout,
);

const anyEdit = fc.oneof(
  fc.tuple(fc.tuple(anySelectBinding), fc.tuple(anySelectBinding)),
  anyStateEdit,
  anyOpaqueEdit,
  fc
    .tuple(anyBindings, fc.nat(7), fc.nat(1), fc.array(anyBinding, { maxLength: 1 }), fc.boolean())
    .map(([old, at, count, added, isReversed]) => {
      const edited = old.toSpliced(at, count, ...added);
      return [old, isReversed ? edited.toReversed() : edited] as const;
    }),
  fc.tuple(fc.array(anyBinding, { maxLength: 2 }), anyPutBinding, anyPutBinding).map(
    ([rest, a, b]) =>
      [
        [...rest, a],
        [...rest, b],
      ] as const,
  ),
);

test(
  "a change that `diff` lets through grants nothing new",
  async () => {
    let passed = 0;
    const property = fc.asyncProperty(anyEdit, anyRun, async ([old, now], run) => {
      const [a, b] = [loadChecked(old), loadChecked(now)];
      const [oldPolicy, newPolicy] = [a.policy, b.policy];
      const changes = (await comparePolicies(a, b, instantiate))!;
      if (changes.some(({ change }) => change !== "narrower")) return;
      passed++;
      const [before, after] = await Promise.all([decide(oldPolicy, run), decide(newPolicy, run)]);
      const differing = run.filter((_, index) => before[index] !== after[index]).slice(0, 1);
      // Up to the first difference, it is a run of both versions.
      if (changes.length > 0 && !after[run.indexOf(differing[0])]) return;
      expect(differing.map(({ event }) => formatEvent(event))).toEqual([]);
    });
    await fc.assert(property, settings(30));
    expect(passed).toBeGreaterThan(8);
  },
  timeout,
);
