import { printable } from "../printable.js";
import { toHex } from "../wire/bytes.js";
import { midOf } from "../wire/header.js";
import { Reader } from "../wire/reader.js";
import type { DecisionRecord } from "./audit.js";
import { type EventKind, formatEvent, type Party } from "./event.js";
import { formatReason } from "./reason.js";
import type { FieldShape, MessageTables } from "./tables.js";
import { shapeOf } from "./targets.js";

/** A parameter in JSON's terms: 64-bit integers are decimal text, and `bytes` are hexadecimal text. */
export type AuditValue = number | string | readonly AuditValue[] | { readonly [name: string]: AuditValue };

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

  function readFields(reader: Reader, at: number, fields: readonly FieldShape[]): Record<string, AuditValue> {
    return Object.fromEntries(fields.map(([name, offset, type]) => [name, read(reader, at + offset, type)]));
  }

  function read(reader: Reader, at: number, index: number): AuditValue {
    const type = tables.types[index] ?? { kind: "struct", fields: [] };
    switch (type.kind) {
      case "uint64":
      case "sint64":
        return String(reader[type.kind](at));
      case "handle":
        return { handle: reader.uint32(at), rights: reader.uint32(at + 4) };
      case "string":
        return reader.string(at, type.bound);
      case "bytes":
        return toHex(reader.bytes(at, type.bound));
      case "array":
        return reader.array(at, type.bound, type.elementSize, (_, item) => read(reader, item, type.element));
      case "sequence":
        return reader.sequence(at, type.bound, type.elementSize, type.alignment, (_, item) =>
          read(reader, item, type.element),
        );
      case "struct":
        return readFields(reader, at, type.fields);
      case "union": {
        const tag = reader.tag(at, type.fields.length);
        return readFields(reader, at, type.fields.slice(tag, tag + 1));
      }
      default:
        return reader[type.kind](at);
    }
  }

  function parametersOf({ event, reason }: DecisionRecord): AuditEntry["parameters"] {
    const { kind, message } = event;
    if (message === undefined || reason.kind === "invalid-message" || reason.kind === "internal-failure")
      return undefined;
    const shape = shapeOf(tables, kind, interfaces.get(event.interface ?? "")?.methods?.[midOf(message)]);
    return shape && readFields(new Reader(message, shape.size), 0, shape.fields);
  }

  return (record) => {
    const { kind, src, dst, endpoint, interface: served, method } = record.event;
    return {
      format: 1,
      decision: record.granted ? "granted" : "denied",
      reason: record.reason.kind,
      explanation: formatReason(record.reason),
      event: kind,
      ...{ src, dst, endpoint, interface: served, method, parameters: parametersOf(record) },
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
  const calls = entry.calls.map(({ object, method, result }) => `; ${object}.${method} ${result}`).join("");
  return printable(`${entry.decision} ${event}${parameters}: ${entry.explanation}${calls}`);
}
