import { writeFileSync } from "node:fs";
import type { Denial, RunListeners } from "../../kernel/options.js";
import { printable } from "../../runtime/printable.js";
import { type AuditDecoder, formatAuditEntry } from "../../runtime/security/audit-decoder.js";
import { formatEvent } from "../../runtime/security/event.js";
import type { LabelledOutput } from "./output.js";

function formatDenial({ event, source, destination, reason }: Denial): string {
  const isPlain = source === event.src.className && destination === event.dst?.className;
  const tasks = isPlain ? "" : destination === undefined ? ` (task ${source})` : ` (${source} to ${destination})`;
  return `denied ${formatEvent(event)}${tasks}: ${reason}`;
}

/** `auditLog` is a file descriptor. A record that cannot be written there makes the module deny its event. */
export function listenersFor(output: LabelledOutput, decode: AuditDecoder, auditLog: number | undefined): RunListeners {
  return {
    onOutput: (task, stream, text) => output.write(task, stream, text),
    onDenial: (denial) => output.say("kernel", formatDenial(denial)),
    onFailure: ({ task, message }) => output.say("kernel", `task \`${task}\` ${message}`),
    onNotice: (task, message) => output.say("kernel", `task \`${task}\` ${message}`),
    onAudit(record): void {
      const entry = decode(record);
      if (auditLog === undefined) return output.say("audit", formatAuditEntry(entry));
      // The escapes of `printable` are JSON's own.
      writeFileSync(auditLog, `${printable(JSON.stringify({ time: new Date().toISOString(), ...entry }))}\n`);
    },
  };
}
