import type { Machine } from "../../analysis/access/machines.js";
import type { CallRow } from "../../analysis/access/matrix.js";
import type { Verdict } from "../../analysis/access/outcomes.js";
import type { Report } from "../../analysis/access/overview.js";
import { einitClass, kernelClass } from "../../runtime/security/event.js";
import { groupBy } from "../../source/group-by.js";
import type { Drawing, DrawnEdge, DrawnNode } from "./drawing.js";

/** An edge names this many methods, and counts them when there are more. */
const maxMethods = 3;
/** A class that may call all the others gets a note in place of more edges than this. */
const maxEdges = 3;

/** What one class may ask of another. */
interface Link {
  readonly verdict: Verdict;
  readonly lines: readonly string[];
}

function mayCall({ request }: CallRow, client: number): boolean {
  return (request[client]?.verdict ?? "never") !== "never";
}

function isOpen({ request }: CallRow): boolean {
  return request.every(({ verdict }) => verdict !== "never");
}

/** Says how much of a server every class may call. */
function opennessOf(rows: readonly CallRow[]): string[] {
  const open = rows.filter(isOpen);
  if (open.length === 0) return [];
  if (open.length === rows.length) return ["any class may call it"];
  if (open.some(({ label }) => label.includes("*"))) return ["open to all: some methods"];
  return [`open to all: ${open.length === 1 ? (open[0]?.method ?? "") : `${open.length} methods`}`];
}

function linkOf(rows: readonly CallRow[], client: number): Link {
  const granted = rows.filter((row) => mayCall(row, client));
  if (granted.length === 0) return { verdict: "never", lines: ["denied"] };
  const verdict = granted.every(({ request }) => request[client]?.verdict === "always") ? "always" : "conditional";
  if (granted.some(({ label }) => label.includes("*"))) return { verdict, lines: [] };
  const names = [...new Set(granted.map(({ method = "" }) => method))];
  const count = granted.length === rows.length ? `all ${rows.length}` : `${granted.length} of ${rows.length}`;
  return { verdict, lines: names.length <= maxMethods ? names : [`${count} methods`] };
}

/**
 * An edge for each channel, and for each other pair of classes between which a request may be granted. Grants to or
 * from every class are noted on the node, and calls of the kernel are left out: they would hide all else.
 */
export function classGraph({ classes, channels, calls, init }: Report): Drawing {
  const names = [...new Set([...classes.map(({ name }) => name), ...channels.flatMap((it) => [it.client, it.server])])];
  const ids = new Map(names.map((name, index) => [name, `c${index}`]));
  const servers = groupBy(calls, ({ server }) => server);
  servers.delete(kernelClass);
  const links = new Map(
    [...servers].map(([server, rows]) => [server, classes.map((_, client) => linkOf(rows, client))]),
  );
  const isGranted = (link: Link | undefined): boolean => link !== undefined && link.verdict !== "never";
  const closed = new Map([...servers].map(([server, rows]) => [server, rows.filter((row) => !isOpen(row))]));
  const mayCallMore = (client: number, server: string): boolean =>
    closed.get(server)?.some((row) => mayCall(row, client)) === true;
  const connected = new Set(channels.map(({ client, server }) => `${client} ${server}`));
  const callsAll = (client: number): boolean =>
    [...links.values()].every((row) => isGranted(row[client])) &&
    [...links.keys()].filter((it) => mayCallMore(client, it) && !connected.has(`${names[client] ?? ""} ${it}`)).length >
      maxEdges;

  const edges = names.flatMap((client, index) => {
    const isNoted = callsAll(index);
    const reached = new Set([...links.keys(), ...channels.flatMap((it) => (it.client === client ? it.server : []))]);
    return [...reached].flatMap((server): DrawnEdge[] => {
      const link = links.get(server)?.[index];
      const isChannel = connected.has(`${client} ${server}`);
      if (!isChannel && (isNoted || !mayCallMore(index, server))) return [];
      // The policy has nothing to say of a class that it does not declare.
      const isKnown = index < classes.length && classes.some(({ name }) => name === server) && server !== kernelClass;
      const shown = isKnown ? (link ?? linkOf([], index)) : { lines: [] };
      return [
        { from: ids.get(client) ?? "", to: ids.get(server) ?? "", ...shown, isDashed: init !== null && !isChannel },
      ];
    });
  });
  const joined = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const nodes = names.flatMap((name, index): DrawnNode[] => {
    const id = ids.get(name) ?? "";
    const { opaque = true, tasks = [] } = classes[index] ?? {};
    const notes = [
      ...(tasks.length > 1 ? [`${tasks.length} tasks`] : []),
      ...opennessOf(servers.get(name) ?? []),
      ...(callsAll(index) ? ["may call any class"] : []),
    ];
    const isIdle = (name === kernelClass || name === einitClass) && !joined.has(id) && notes.length === 0;
    return isIdle ? [] : [{ id, lines: [name, ...notes], style: opaque ? "faint" : "plain" }];
  });
  return { title: "process classes", nodes, edges };
}

export function machineGraph({ name, states, transitions }: Machine, index: number): Drawing {
  const ids = new Map(states.map((state, at) => [state.name, `m${index}s${at}`]));
  const start = `m${index}`;
  const edges = transitions.map(({ from, to, events }): DrawnEdge => {
    const shown = events.length > maxMethods ? events.slice(0, maxMethods - 1) : events;
    const lines = [...shown, ...(shown === events ? [] : [`${events.length - shown.length} more`])];
    const isDashed = events.length === 0 && from !== null;
    return { from: from === null ? start : (ids.get(from) ?? ""), to: ids.get(to) ?? "", lines, isDashed };
  });
  return {
    title: name,
    nodes: [
      { id: start, lines: [], style: "start" },
      ...states.map((it): DrawnNode => ({
        id: ids.get(it.name) ?? "",
        lines: [it.name],
        style: it.reachable ? "plain" : "faint",
      })),
    ],
    edges,
  };
}
