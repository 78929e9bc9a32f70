// `nk-ts/runtime`: what programs and generated code import.
import type { Reader as MessageReader } from "./wire/reader.js";
import type { Writer as MessageWriter } from "./wire/writer.js";

export { DeniedError, EncodeError, ResultCode, ServerError, StatusError, TransportError } from "./ipc/errors.js";
export { createInProcessTransport } from "./ipc/in-process.js";
export type { Awaitable, CallContext, CallOptions, Dispatcher, Handle, Transport } from "./ipc/transport.js";

export { type Channel, connect, connectSecurity } from "./task/channels.js";
export { connectTo, type DynamicChannel, findEndpoints, type Publication, publish } from "./task/dynamic.js";
export {
  closeHandle,
  contextOf,
  copyHandle,
  createCallable,
  createResource,
  revokeHandle,
  sidOf,
  watchHandle,
} from "./task/handles.js";
export { type PublishedEndpoint, Rights, type TaskEnvironment, type TaskIdentity } from "./task/protocol.js";
export { notifyReady, serve, serveEnvironment, thisTask } from "./task/self.js";
export { startTask, stopTask, waitForTask } from "./task/tasks.js";

export type { DecisionRecord } from "./security/audit.js";
export { type AuditDecoder, type AuditEntry, formatAuditEntry } from "./security/audit-decoder.js";
export { formatEvent, type SecurityEvent } from "./security/event.js";
export type { ModuleOptions, SecurityModule, Subject } from "./security/module.js";
export { formatReason, type Reason } from "./security/reason.js";

// For generated code.
export type { TestCase } from "./security/pal.js";
export type { Codec } from "./wire/codec.js";
export { kss } from "./security/index.js";
export { wire } from "./wire/index.js";
// Aliases, since the bundler of the declarations turns `export type` of a class into an export of its value.
export type Reader = MessageReader;
export type Writer = MessageWriter;
