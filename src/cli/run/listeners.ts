import type { Denial, RunListeners } from "../../kernel/options.js";
import { type AuditDecoder, formatAuditEntry } from "../../runtime/security/audit-decoder.js";
import { formatEvent } from "../../runtime/security/event.js";
import type { JsonLog } from "./json-log.js";
import type { LabelledOutput } from "./output.js";

function formatDenial({ event, source, destination, reason }: Denial): string {
  const isPlain = source === event.src.className && destination === event.dst?.className;
  const tasks = isPlain ? "" : destination === undefined ? ` (task ${source})` : ` (${source} to ${destination})`;
  return `denied ${formatEvent(event)}${tasks}: ${reason}`;
}

/** A record that cannot be written makes the module deny its event. */
export function listenersFor(
  output: LabelledOutput,
  decode: AuditDecoder,
  auditLog: JsonLog | undefined,
): RunListeners {
  return {
    onOutput: (task, stream, text) => output.write(task, stream, text),
    onDenial: (denial) => output.say("kernel", formatDenial(denial)),
    onFailure: ({ task, message }) => output.say("kernel", `task \`${task}\` ${message}`),
    onNotice: (task, message) => output.say("kernel", `task \`${task}\` ${message}`),
    onAudit(record): void {
      const entry = decode(record);
      if (auditLog === undefined) return output.record(formatAuditEntry(entry));
      auditLog.append({ time: new Date().toISOString(), ...entry });
    },
  };
}
