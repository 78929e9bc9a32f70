// The file that `nk-ts run --record` writes. Users keep it, so a field is never removed or given a new meaning.
import { type EventKind, eventKinds, type EventNames, type SecurityEvent } from "../../runtime/security/event.js";

/** An event that the policy granted, in the terms of a policy's selectors. */
export interface RecordedEvent extends EventNames {
  readonly format: 1;
  readonly event: EventKind;
  /** The names of process classes. A security query has no destination. */
  readonly src: string;
  readonly dst?: string | undefined;
}

/** A line that is no event. */
export interface RecordFault {
  /** Offsets in the text. */
  readonly start: number;
  readonly end: number;
  readonly problem: string;
}

export interface EventRecord {
  readonly events: readonly RecordedEvent[];
  readonly faults: readonly RecordFault[];
}

const optionalNames = ["endpoint", "interface", "component", "method"] as const;

export function recordedEvent({
  kind,
  src,
  dst,
  endpoint,
  interface: served,
  component,
  method,
}: SecurityEvent): RecordedEvent {
  return {
    format: 1,
    event: kind,
    src: src.className,
    dst: dst?.className,
    endpoint,
    interface: served,
    component,
    method,
  };
}

function problemOf(value: unknown): string | undefined {
  const line = (value ?? {}) as Readonly<Partial<Record<keyof RecordedEvent, unknown>>>;
  if (typeof line.format !== "number") return "expected an object of JSON with a `format`";
  if (line.format !== 1) return `this record has format ${line.format}, and needs a newer nk-ts`;
  if (!eventKinds.some((kind) => kind === line.event)) return "`event` is not a kind of event";
  if (typeof line.src === "object" && line.src !== null) return "this is a line of an audit log, and not of a record";
  if (line.event === "security" && line.dst !== undefined) return "a security query has no `dst`";
  const required = line.event === "security" ? (["src"] as const) : (["src", "dst"] as const);
  const names = [...required, ...optionalNames.filter((key) => line[key] !== undefined)];
  const wrong = names.find((key) => typeof line[key] !== "string" || line[key] === "");
  return wrong && `\`${wrong}\` must be a name`;
}

function parseLine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Blank lines and unknown fields are let through. Records that were joined may hold an event twice. */
export function readRecord(text: string): EventRecord {
  const [events, faults] = [new Array<RecordedEvent>(), new Array<RecordFault>()];
  for (const { 0: line, index: start } of text.matchAll(/\S[^\r\n]*/g)) {
    const value = parseLine(line);
    const problem = problemOf(value);
    if (problem === undefined) events.push(value as RecordedEvent);
    else faults.push({ start, end: start + line.length, problem });
  }
  return { events, faults };
}
