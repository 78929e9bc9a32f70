import { emptyCodec } from "./codec.js";
import { expectClass, expectInterface } from "./guards.js";
import { open } from "./reader.js";
import { call, dispatchByMid, dispatchByRiid, errorCodec, handler, plainErrorCodec } from "./stubs.js";
import { traceDispatcher, traceTransport } from "./trace.js";
import { begin } from "./writer.js";

/**
 * What generated transport code calls. Programs have no need of it. It is a plain object because a bundler turns a
 * re-exported namespace into getters, which cost as much as encoding a small message.
 */
export const wire = {
  begin,
  open,
  emptyCodec,
  errorCodec,
  plainErrorCodec,
  call,
  expectClass,
  expectInterface,
  handler,
  dispatchByMid,
  dispatchByRiid,
  traceDispatcher,
  traceTransport,
} as const;
