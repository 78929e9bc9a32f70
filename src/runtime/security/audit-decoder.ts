import { printable } from "../printable.js";
import { midOf } from "../wire/header.js";
import type { DecisionRecord } from "./audit.js";
import { type AuditCut, type AuditValue, AuditValues } from "./audit-values.js";
import { type EventKind, formatEvent, type Party } from "./event.js";
import { formatReason } from "./reason.js";
import type { MessageTables } from "./tables.js";
import { shapeOf } from "./targets.js";

/** An audit record as plain JSON data. Logs keep it, so a field is never removed or given a new meaning. */
export interface AuditEntry {
  readonly format: 1;
  readonly decision: "granted" | "denied";
  readonly reason: DecisionRecord["reason"]["kind"];
  readonly explanation: string;
  readonly event: EventKind;
  readonly src: Party;
  readonly dst?: Party | undefined;
  readonly endpoint?: string | undefined;
  readonly interface?: string | undefined;
  readonly method?: string | undefined;
  /** Missing when the event has no message, or an invalid one. */
  readonly parameters?: Readonly<Record<string, AuditValue>> | undefined;
  /** Where `parameters` was cut short, if anywhere. */
  readonly cut?: readonly AuditCut[] | undefined;
  /** The parameters and fields that the configuration keeps out of `parameters`, if any. */
  readonly omitted?: readonly string[] | undefined;
  readonly calls: readonly {
    readonly object: string;
    readonly method: string;
    readonly result: string;
    readonly at: string;
  }[];
}

export type AuditDecoder = (record: DecisionRecord) => AuditEntry;

export function createAuditDecoder(tables: MessageTables): AuditDecoder {
  const interfaces = new Map(tables.interfaces.map((row) => [row.name, row]));

  function valuesOf({ event, reason }: DecisionRecord): AuditValues | undefined {
    const { kind, message } = event;
    if (message === undefined || reason.kind === "invalid-message" || reason.kind === "internal-failure")
      return undefined;
    const shape = shapeOf(tables, kind, interfaces.get(event.interface ?? "")?.methods?.[midOf(message)]);
    return shape && new AuditValues(tables.types, shape, message);
  }

  return (record) => {
    const { kind, src, dst, endpoint, interface: served, method } = record.event;
    const { parameters, cuts = [] } = valuesOf(record) ?? {};
    return {
      format: 1,
      decision: record.granted ? "granted" : "denied",
      reason: record.reason.kind,
      explanation: formatReason(record.reason),
      event: kind,
      ...{ src, dst, endpoint, interface: served, method, parameters },
      ...(cuts.length > 0 ? { cut: cuts } : {}),
      calls: record.calls.map(({ site, result }) => {
        return { object: site.object, method: site.method, result, at: `${site.path}:${site.line}:${site.column}` };
      }),
    };
  };
}

/** An entry on one line, with any text from the message escaped. */
export function formatAuditEntry(entry: AuditEntry): string {
  const event = formatEvent({ ...entry, kind: entry.event });
  const parameters = entry.parameters === undefined ? "" : ` ${JSON.stringify(entry.parameters)}`;
  const cuts = (entry.cut ?? []).map(({ at, kept, length }) => ` (${at} cut at ${kept} of ${length})`).join("");
  const omitted = entry.omitted === undefined ? "" : ` (${entry.omitted.join(", ")} omitted)`;
  const calls = entry.calls.map(({ object, method, result }) => `; ${object}.${method} ${result}`).join("");
  return printable(`${entry.decision} ${event}${parameters}${cuts}${omitted}: ${entry.explanation}${calls}`);
}
