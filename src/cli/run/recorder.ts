import { recordedEvent } from "../../analysis/record/events.js";
import type { RunOptions } from "../../kernel/options.js";
import type { DecisionRecord } from "../../runtime/security/audit.js";
import type { JsonLog } from "./json-log.js";

type CreateModule = RunOptions["createSecurityModule"];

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
