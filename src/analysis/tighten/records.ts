import type { Reporter } from "../../diagnostics/reporter.js";
import { pathSpan, type Span } from "../../diagnostics/span.js";
import type { Init } from "../../init/model.js";
import { serverSide } from "../../runtime/security/event.js";
import type { Config } from "../../solution/config.js";
import type { SourceFile } from "../../source/source-file.js";
import { isSdkName } from "../../spec/opaque.js";
import { formatPattern } from "../access/scopes.js";
import { readRecord, type RecordedEvent } from "../record/events.js";
import type { Events } from "./events.js";
import { isOnDemand, patternOf } from "./needs.js";

export interface Recording {
  readonly path: string;
  readonly events: readonly (RecordedEvent & { readonly span: Span })[];
}

export function recordingOf(file: SourceFile, reporter: Reporter): Recording {
  const events = [...file.text.matchAll(/\S.*/g)].flatMap(({ 0: line, index }) => {
    const span = file.span(index, index + line.length);
    const { events: found, faults } = readRecord(line);
    for (const { problem } of faults) reporter.report("faulty-record", span, { problem });
    return found.map((event) => ({ ...event, span }));
  });
  if (file.text.trim() === "") reporter.report("faulty-record", pathSpan(file.path), { problem: "it has no events" });
  return { path: file.path, events };
}

/** The recorded events that this policy's classes cannot have. Those of the kernel and the SDK are kept in any case. */
export function strangersIn({ events: recorded }: Recording, events: Events): Recording["events"] {
  return recorded.filter((it) => {
    const server = it[serverSide(it.event)] ?? "";
    return !isSdkName(server) && !events.foreign.includes(server) && !events.find(patternOf(it));
  });
}

export function reportStrangers(recording: Recording, events: Events, reporter: Reporter): void {
  for (const it of strangersIn(recording, events)) {
    const problem = `the solution has no event \`${formatPattern(patternOf(it))}\``;
    reporter.report("faulty-record", it.span, { problem });
  }
}

/** A record does not name its solution, but it has the start of each task that boots in that one. */
export function startsAll({ events }: Recording, init: Init | undefined, config: Config | undefined): boolean {
  const started = new Set(events.flatMap(({ event, dst }) => (event === "execute" ? [dst] : [])));
  return (
    init?.tasks.every(
      ({ name, className, fromSdk }) => fromSdk || isOnDemand(config, name) || started.has(className),
    ) === true
  );
}
