import { type FailureCode, ResultCode } from "../runtime/ipc/errors.js";

/** Why the kernel will not do what a task asked. It is a value, since a flood of them must stay cheap. */
export class Refusal {
  readonly code: FailureCode | typeof ResultCode.denied;
  readonly detail: string;
  /** What the task is told beside the code. */
  readonly told: string;

  constructor(code: Refusal["code"], detail = "", told = code === ResultCode.denied ? "" : detail) {
    this.code = code;
    this.detail = detail;
    this.told = told;
  }
}
