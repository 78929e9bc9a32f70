// What generated proxies and dispatchers are made of.
import { ResultCode, ServerError, TransportError, withCallersStack } from "../ipc/errors.js";
import type { CallContext, CallOptions, Dispatcher, Transport } from "../ipc/transport.js";
import { type Codec, emptyCodec } from "./codec.js";
import { headerSize, isErrorResponse, midOf, riidOf } from "./header.js";
import { invalid } from "./reader.js";

/** How a method's error response turns into a thrown error, and back. */
export interface ErrorCodec {
  /** Undefined when the failure is not this method's error. */
  encode(failure: unknown, riid: number): Uint8Array | undefined;
  decode(message: Uint8Array): ServerError<unknown>;
}

export interface Method<Request, Response> {
  readonly request: Codec<Request>;
  readonly response: Codec<Response>;
  readonly error: ErrorCodec;
}

export function errorCodec<T>(
  codec: Codec<T>,
  type: abstract new (...args: never[]) => ServerError<T>,
  create: (parameters: T) => ServerError<T>,
): ErrorCodec {
  return {
    encode: (failure, riid) => (failure instanceof type ? codec.encode(failure.parameters, riid) : undefined),
    decode: (message) => create(codec.decode(message)),
  };
}

/** For a method with no `error` parameters, whose error response is just the flag. */
export function plainErrorCodec(mid: number): ErrorCodec {
  return errorCodec(emptyCodec(mid, true), ServerError<undefined>, () => new ServerError(undefined));
}

export async function call<Request, Response>(
  transport: Transport,
  riid: number,
  method: Method<Request, Response>,
  input: Request,
  options: CallOptions | undefined,
): Promise<Response> {
  let response: Uint8Array;
  try {
    response = await transport.call(method.request.encode(input, riid), options);
  } catch (failure) {
    throw withCallersStack(failure);
  }
  if (riidOf(response) !== riid) invalid("the response is from another endpoint");
  if (isErrorResponse(response)) throw method.error.decode(response);
  return method.response.decode(response);
}

/** Serves one method. */
export function handler<Request, Response>(
  method: Method<Request, Response>,
  run: (input: Request, context: CallContext) => unknown,
): Dispatcher {
  const succeed = (output: unknown, riid: number): Uint8Array => method.response.encode(output as Response, riid);
  const fail = (failure: unknown, riid: number): Uint8Array => {
    const response = method.error.encode(failure, riid);
    if (response !== undefined) return response;
    // Passed on as it is, the failure of a call that the server made would look like the failure of this one.
    throw failure instanceof TransportError
      ? new TransportError(ResultCode.serverFailed, failure.message, { cause: failure })
      : failure;
  };
  return (request, context) => {
    const riid = riidOf(request);
    const input = method.request.decode(request);
    let output: unknown;
    try {
      output = run(input, context);
    } catch (failure) {
      return fail(failure, riid);
    }
    if (!isThenable(output)) return succeed(output, riid);
    return Promise.resolve(output).then(
      (value) => succeed(value, riid),
      (failure: unknown) => fail(failure, riid),
    );
  };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === "function";
}

function route(choose: (request: Uint8Array) => Dispatcher | undefined): Dispatcher {
  return (request, context) => {
    if (request.length < headerSize) invalid("wrong length");
    const next = choose(request);
    if (next === undefined) throw new TransportError(ResultCode.noSuchMethod);
    return next(request, context);
  };
}

/** Serves one endpoint, with a handler for each MID. */
export function dispatchByMid(riid: number, handlers: readonly Dispatcher[]): Dispatcher {
  return route((request) => (riidOf(request) === riid ? handlers[midOf(request)] : undefined));
}

/** Serves a run of RIIDs that is split into blocks, each with its own dispatcher. An opaque block has none. */
export function dispatchByRiid(first: number, blocks: readonly (readonly [count: number, Dispatcher?])[]): Dispatcher {
  const byRiid = blocks.flatMap(([count, dispatcher]) => new Array<Dispatcher | undefined>(count).fill(dispatcher));
  return route((request) => byRiid[riidOf(request) - first]);
}
