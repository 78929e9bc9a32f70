import type { AccessChange } from "../../analysis/diff/accesses.js";
import type { DiffResult, PolicyDiff } from "../../operations/diff.js";
import type { DifferingBinding } from "../../analysis/diff/judgement.js";
import { paint, type RenderOptions } from "../../diagnostics/render.js";
import { printable } from "../../runtime/printable.js";
import { groupBy } from "../../source/group-by.js";

const labels = { wider: "wider", changed: "may be wider", narrower: "narrower", broken: "breaks the wire" } as const;
const colors = { wider: "error", changed: "warning", narrower: "success", broken: "error" } as const;
/** When a change holds for all the methods of a class, more than this many are not listed. */
const maxListed = 6;

interface Entry {
  readonly kind: keyof typeof labels;
  readonly title: string;
  readonly details: readonly string[];
}

export function diffAsText({ policies, wire }: DiffResult, style: RenderOptions): string[] {
  const blocks = policies.map((policy) => ({ path: policy.new ?? policy.old ?? "", entries: entriesOf(policy) }));
  const breaks = wire.map(({ message, place }): Entry => ({
    kind: "broken",
    title: message,
    details: place ? [`at ${place}`] : [],
  }));
  const print = ({ kind, title, details }: Entry): string[] => [
    `${paint(`${labels[kind]}:`, colors[kind], style)} ${printable(title)}`,
    ...details.map((line) => `  ${printable(line)}`),
  ];
  const all = [...blocks.flatMap(({ entries }) => entries), ...breaks];
  const count = (kind: Entry["kind"]): number => all.filter((entry) => entry.kind === kind).length;
  return [
    ...blocks.flatMap(({ path, entries }) => {
      const lines = entries.flatMap(print);
      return blocks.length > 1 && lines.length > 0
        ? [paint(`${printable(path)}:`, "strong", style), ...lines, ""]
        : lines;
    }),
    ...breaks.flatMap(print),
    all.length === 0
      ? "no access and no interface changed"
      : `${count("wider")} wider, ${count("changed")} may be wider, ${count("narrower")} narrower, ${count("broken")} broken`,
  ];
}

/** The accesses that changed in one way, and through the same bindings, are one entry. */
function entriesOf({ accesses, doubts }: PolicyDiff): Entry[] {
  const alike = groupBy(accesses, (it) =>
    JSON.stringify([it.event, it.change, it.before, it.after, it.why, it.removed, it.added]),
  );
  const entries = [...alike.values()].map((changes): Entry => {
    const { change, before, after, why, removed, added } = changes[0];
    const [first = "", ...others] = changes.map(describe);
    const verdicts = before === after ? `still ${after}` : `was ${before}, now ${after}`;
    const details = [
      ...others.map((line) => `and ${line}`),
      why === undefined ? verdicts : `${verdicts}: ${why}`,
      ...removed.flatMap((it) => bindingLines("-", it)),
      ...added.flatMap((it) => bindingLines("+", it)),
    ];
    return { kind: change, title: first, details };
  });
  const all = [...entries, ...doubts.map((title): Entry => ({ kind: "changed", title, details: [] }))];
  return Object.keys(labels).flatMap((kind) => all.filter((entry) => entry.kind === kind));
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
