import type { AccessChange } from "../../analysis/diff/accesses.js";
import type { DiffResult, PolicyDiff } from "../../operations/diff.js";
import type { DifferingBinding } from "../../analysis/diff/judgement.js";
import { paint, type RenderOptions } from "../../diagnostics/render.js";
import { printable } from "../../runtime/printable.js";
import { groupBy } from "../../source/group-by.js";

const labels = {
  wider: "wider",
  changed: "may be wider",
  narrower: "narrower",
  broken: "breaks the wire",
  added: "new",
} as const;
const colors = { wider: "error", changed: "warning", narrower: "success", broken: "error", added: "frame" } as const;
/** When a change holds for all the methods of a class, more than this many are not listed. */
const maxListed = 6;

interface Entry {
  readonly kind: keyof typeof labels;
  readonly title: string;
  readonly details: readonly string[];
  /** The same in each solution that has this change. */
  readonly key: string;
}

export function diffAsText({ policies, wire }: DiffResult, style: RenderOptions): string[] {
  const solutions = new Set(policies.map(({ solution }) => solution));
  const shared = groupBy(
    policies.flatMap((policy) => entriesOf(policy).map((entry) => ({ entry, solution: policy.solution }))),
    ({ entry }) => entry.key,
  );
  const entries = [...shared.values()].map((same): Entry => {
    const { entry } = same[0];
    const having = [...new Set(same.map(({ solution }) => solution))];
    const where = having.length === solutions.size ? "every solution" : having.join(", ");
    return solutions.size > 1 ? { ...entry, details: [`in ${where}`, ...entry.details] } : entry;
  });
  const breaks = wire.map(({ message, place }) => plainEntry("broken", message, place ? [`at ${place}`] : []));
  const byKind = groupBy([...entries, ...breaks], ({ kind }) => kind);
  const count = (kind: Entry["kind"]): number => byKind.get(kind)?.length ?? 0;
  const all = (Object.keys(labels) as Entry["kind"][]).flatMap((kind) => byKind.get(kind) ?? []);
  // A new method breaks no wire, but may widen a policy that lies elsewhere.
  const unchanged =
    policies.length > 0 ? "no access and no interface changed" : "nothing breaks the wire; no policy was compared";
  return [
    ...all.flatMap(({ kind, title, details }) => [
      `${paint(`${labels[kind]}:`, colors[kind], style)} ${printable(title)}`,
      ...details.map((line) => `  ${printable(line)}`),
    ]),
    all.length === count("added")
      ? unchanged
      : `${count("wider")} wider, ${count("changed")} may be wider, ${count("narrower")} narrower, ${count("broken")} broken`,
  ];
}

/** An example is a list of PAL cases. */
export function policyAsJson(policy: PolicyDiff): object {
  const accesses = policy.accesses.map((it) => ({ ...it, example: it.example?.steps.map(({ text }) => text) }));
  return { ...policy, accesses };
}

function plainEntry(kind: Entry["kind"], title: string, details: readonly string[] = []): Entry {
  return { kind, title, details, key: `${kind} ${title}` };
}

/** The accesses that changed in one way, and through the same bindings, are one entry. */
function entriesOf({ accesses, doubts, additions }: PolicyDiff): Entry[] {
  const alike = groupBy(accesses, (it) =>
    JSON.stringify([it.event, it.change, it.before, it.after, it.why, it.removed, it.added, it.recasting]),
  );
  const entries = [...alike].map(([way, changes]): Entry => {
    const { change, before, after, why, removed, added, example, recasting } = changes[0];
    const described = changes.map(describe);
    const verdicts = before === after ? `still ${after}` : `was ${before}, now ${after}`;
    const details = [
      ...described.slice(1).map((line) => `and ${line}`),
      ...(recasting
        ? [`the program ${recasting.program} ran as ${recasting.oldClass}, and now runs as ${recasting.newClass}`]
        : []),
      why === undefined ? verdicts : `${verdicts}: ${why}`,
      ...removed.flatMap((it) => bindingLines("-", it)),
      ...added.flatMap((it) => bindingLines("+", it)),
      ...(example
        ? ["only the new version grants the last of:", ...example.steps.map(({ text }) => `    ${text}`)]
        : []),
    ];
    return { kind: change, title: described[0] ?? "", details, key: [way, ...described].join() };
  });
  return [
    ...entries,
    ...doubts.map((title) => plainEntry("changed", title)),
    ...additions.map((title) => plainEntry("added", title)),
  ];
}

function bindingLines(sign: string, { place, selectors, rules }: DifferingBinding): string[] {
  return [`${sign} ${place}: ${selectors}`, ...rules.map((rule) => `${sign}     ${rule}`)];
}

function describe({ event, server, clients, methods, isEveryClient, isEveryMethod }: AccessChange): string {
  const who = isEveryClient ? "any class" : clients.join(", ");
  const isSummed = isEveryMethod && (methods.length > maxListed || methods.some((name) => name.includes("*")));
  const what = isSummed ? "any method" : methods.join(", ");
  if (event === "execute") return `execute of ${server} by ${who}`;
  if (event === "security") return `security query by ${server}: ${what}`;
  return event === "request"
    ? `request from ${who} to ${server}: ${what}`
    : `${event} from ${server} to ${who}: ${what}`;
}
