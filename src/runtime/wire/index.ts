// What generated transport code calls. Programs have no need of it.
export { type Codec, emptyCodec } from "./codec.js";
export { open, type Reader } from "./reader.js";
export { call, dispatchByMid, dispatchByRiid, errorCodec, handler, type Method, plainErrorCodec } from "./stubs.js";
export { traceDispatcher, traceTransport } from "./trace.js";
export { Writer } from "./writer.js";
