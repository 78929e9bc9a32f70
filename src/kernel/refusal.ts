import type { ResultCode } from "../runtime/ipc/errors.js";

/** Why the kernel will not do what a task asked. It is a value, since a flood of them must stay cheap. */
export class Refusal {
  readonly code: ResultCode;
  readonly detail: string;

  constructor(code: ResultCode, detail = "") {
    this.code = code;
    this.detail = detail;
  }
}
