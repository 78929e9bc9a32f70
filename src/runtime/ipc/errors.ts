/** The result codes of a call, as KasperskyOS numbers them. */
export const ResultCode = {
  ok: 0,
  denied: -1,
  noSuchMethod: -2,
  serverFailed: -5,
  badHandle: -9,
  noMemory: -12,
  invalidMessage: -22,
  notConnected: -107,
  timedOut: -110,
  aborted: -125,
} as const;

export type ResultCode = (typeof ResultCode)[keyof typeof ResultCode];
export type FailureCode = Exclude<ResultCode, typeof ResultCode.ok | typeof ResultCode.denied>;

const failures: Readonly<Record<FailureCode, string>> = {
  [ResultCode.noSuchMethod]: "no such endpoint or method",
  [ResultCode.serverFailed]: "the server failed",
  [ResultCode.badHandle]: "bad handle",
  [ResultCode.noMemory]: "no memory",
  [ResultCode.invalidMessage]: "invalid message",
  [ResultCode.notConnected]: "not connected",
  [ResultCode.timedOut]: "timed out",
  [ResultCode.aborted]: "aborted",
};

/** The server answered with an error response. A method with `error` parameters has its own subclass. */
export class ServerError<Parameters = void> extends Error {
  override readonly name: string = "ServerError";
  readonly parameters: Parameters;

  constructor(parameters: Parameters) {
    super("the server answered with an error");
    this.parameters = parameters;
  }
}

/** A server's error under `--deprecated-no-extended-errors`, where it is just a status code. */
export class StatusError extends ServerError<{ readonly status: number }> {
  readonly status: number;

  constructor(status: number) {
    super({ status });
    this.status = status;
  }
}

/** The security policy denied the request or its response. */
export class DeniedError extends Error {
  override readonly name = "DeniedError";
  readonly code = ResultCode.denied;

  /** `call` names what was called, in words. */
  constructor(call?: string) {
    super(`denied by the security policy${call === undefined ? "" : `: ${call}`}`);
  }
}

/** The call did not complete, for a reason other than the policy's or the server's answer. */
export class TransportError extends Error {
  override readonly name = "TransportError";
  readonly code: FailureCode;

  constructor(code: FailureCode, detail?: string, options?: { readonly cause?: unknown }) {
    super(detail === undefined ? failures[code] : `${failures[code]}: ${detail}`, options);
    this.code = code;
  }
}

/** A transport makes its errors while it reads a pipe. Only where the call is awaited does the stack lead to the caller. */
export function withCallersStack(failure: unknown): unknown {
  if (failure instanceof DeniedError || failure instanceof TransportError)
    Error.captureStackTrace(failure, withCallersStack);
  return failure;
}

/** A value does not fit its IDL type. Nothing was sent. */
export class EncodeError extends RangeError {
  override readonly name = "EncodeError";
  /** The parameter, down to the faulty part of it: `ranges[2].from`. */
  readonly parameter: string;
  readonly problem: string;

  constructor(parameter: string, problem: string) {
    super(`cannot encode ${parameter === "" ? "the parameters" : `\`${parameter}\``}: ${problem}`);
    this.parameter = parameter;
    this.problem = problem;
  }
}
