import { closeSync, openSync, readSync, statSync } from "node:fs";
import { recordedEvent } from "../../analysis/record/events.js";
import type { RunOptions } from "../../kernel/options.js";
import type { DecisionRecord } from "../../runtime/security/audit.js";
import type { JsonLog } from "./json-log.js";

type CreateModule = RunOptions["createSecurityModule"];

/** A record replaces only an earlier record. Throws for any other file, the audit log of this run included. */
export function requireReplaceable(path: string, auditLog: string | undefined): void {
  const [own, other] = [path, auditLog].map((it) => (it === undefined ? it : statSync(it, { throwIfNoEntry: false })));
  if (own?.isFile() !== true) return;
  if (own.ino !== 0 && own.ino === other?.ino && own.dev === other.dev) throw new Error("it is the audit log");
  const head = Buffer.alloc(64);
  const descriptor = openSync(path, "r");
  try {
    if (readSync(descriptor, head) > 0 && !/^\{"format":\d+,"event":/.test(head.toString()))
      throw new Error("it holds something other than the record of a run");
  } finally {
    closeSync(descriptor);
  }
}

/** Writes each kind of event when it is first granted, so that a run which is killed leaves its record too. */
export class Recorder {
  /** Why the record is not whole. That denies nothing, since a run must behave as it would without one. */
  loss: { readonly failure: unknown } | undefined;
  readonly #log: JsonLog;
  readonly #seen = new Set<string>();

  constructor(log: JsonLog) {
    this.#log = log;
  }

  watching(create: CreateModule): CreateModule {
    return (options) => create({ ...options, trace: (record) => this.#note(record) });
  }

  #note({ event, granted }: DecisionRecord): void {
    if (!granted) return;
    const line = recordedEvent(event);
    const key = JSON.stringify(line);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    try {
      this.#log.append(line);
    } catch (failure) {
      this.loss ??= { failure };
    }
  }
}
