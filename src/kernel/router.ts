import { ResultCode } from "../runtime/ipc/errors.js";
import type { EventKind } from "../runtime/security/event.js";
import { Frame, maxPayload, setUint32 } from "../runtime/task/frames.js";
import { fingerprintAt, impliedRiid } from "../runtime/task/protocol.js";
import { sint32, uint32 } from "../runtime/wire/bytes.js";
import { headerSize, isErrorResponse, riidOf, sizeWord } from "../runtime/wire/header.js";
import { Call, goneRefusal, holdCall, refusalToDeliver, refusalToOpen } from "./calls.js";
import { ancestorIn, notHeld, type Resources, tellIfAlone } from "./handles.js";
import type { Monitor } from "./monitor.js";
import { Refusal } from "./refusal.js";
import type { HeldHandle, OpenCall, Route, Task } from "./task.js";
import { completeTransfers, handleCount, prepareTransfers, type Transfer, writeDescriptor } from "./transfer.js";

/** Where the header holds the callable handle's descriptor. */
const descriptorAt = 8;
const noTransfers: readonly Transfer[] = [];
const noHandles: readonly HeldHandle[] = [];
const noChannel = new Refusal(ResultCode.badHandle, "this task has no such channel");
const notCallable = new Refusal(ResultCode.badHandle, "it is not callable");
const tooLong = new Refusal(ResultCode.noMemory, "the message is too long once its chunks are in order");
const otherEndpoint = new Refusal(ResultCode.denied, "the caller was given another endpoint");
const otherMethod = new Refusal(ResultCode.denied, "it does not answer the method that was called");
const closedByServer = new Refusal(ResultCode.notConnected, "the server has closed the callable handle");

/** For a route to one endpoint. */
function refusalToAddress({ riid, expects }: Route, message: Uint8Array): Refusal | undefined {
  if (riidOf(message) !== riid) return otherEndpoint;
  const claimed = sint32(message, fingerprintAt);
  return claimed === 0 || claimed === expects?.fingerprint ? undefined : expects?.otherwise;
}

/** Carries requests, responses and security queries. Nothing leaves here that the module has not granted. */
export class Router {
  readonly #monitor: Monitor;
  readonly #module: Monitor["module"];
  readonly #resources: Resources;
  readonly #notice: (task: string, message: string) => void;

  constructor(monitor: Monitor, resources: Resources, notice: (task: string, message: string) => void) {
    this.#monitor = monitor;
    this.#module = monitor.module;
    this.#resources = resources;
    this.#notice = notice;
  }

  call(client: Task, id: number, channel: number, message: Uint8Array): void {
    const route = client.channels.get(channel);
    const refusal = route
      ? this.#request(client, id, route, undefined, message)
      : this.#refuse("request", client, undefined, message, noChannel);
    if (refusal !== undefined) client.refuse(id, refusal);
  }

  callHandle(client: Task, id: number, number: number, message: Uint8Array): void {
    const handle = client.useHandle(number);
    const route = handle?.resource.route;
    const refusal = route
      ? this.#request(client, id, route, handle, message)
      : this.#refuse("request", client, undefined, message, handle ? notCallable : notHeld);
    if (refusal !== undefined) client.refuse(id, refusal);
  }

  respond(call: OpenCall, message: Uint8Array): void {
    const offered = this.#offeredIn(message, call.server);
    const refusal = this.#response(call, message);
    if (refusal === undefined) return call.close();
    call.fail(refusal);
    for (const handle of offered) tellIfAlone(handle);
  }

  /** Drops a response whose client has given up or ended. */
  discard(server: Task, message: Uint8Array): void {
    for (const handle of this.#offeredIn(message, server)) tellIfAlone(handle);
  }

  query(task: Task, id: number, message: Uint8Array): void {
    writeDescriptor(message, descriptorAt, 0, 0);
    const transfers = this.#prepare("security", task, undefined, message);
    if (transfers instanceof Refusal) return task.refuse(id, transfers);
    if (!this.#module.security(task.subject, message))
      return task.refuse(id, this.#monitor.denied("security", task, undefined, message));
    setUint32(message, 4, sizeWord(headerSize, 0, false));
    task.answer(id, message.subarray(0, headerSize));
  }

  #request(
    client: Task,
    id: number,
    route: Route,
    callable: HeldHandle | undefined,
    sent: Uint8Array,
  ): Refusal | undefined {
    const { server, riid } = route;
    const isStale = route.subject !== undefined && (route.subject !== server.subject || server.isGone);
    if (isStale || !server.takesCalls) return goneRefusal(server, isStale);
    if (server.state !== "running") return this.#hold(client, id, route, sent);
    const clientMethod = sint32(sent, 0);
    if (riid !== undefined && riidOf(sent) === impliedRiid) setUint32(sent, 0, (clientMethod & ~impliedRiid) | riid);
    const message = this.#tidy("request", server, sent);
    const own = ancestorIn(server, callable);
    const refusal =
      (message.length > maxPayload ? tooLong : refusalToOpen(client, server, message.length)) ??
      (callable !== undefined && own === undefined ? closedByServer : undefined) ??
      (riid === undefined ? undefined : refusalToAddress(route, message));
    if (refusal !== undefined) return this.#refuse("request", client, server, message, refusal);

    writeDescriptor(message, descriptorAt, callable?.resource.sid ?? 0, callable?.rights ?? 0);
    const transfers = this.#prepare("request", client, server, message);
    if (transfers instanceof Refusal) return transfers;
    if (!this.#module.request(client.subject, server.subject, message))
      return this.#monitor.denied("request", client, server, message);

    if (own !== undefined) setUint32(message, descriptorAt, own.number);
    if (transfers !== noTransfers) completeTransfers(message, transfers, server);
    const call = new Call(client, id, server, message.length);
    call.method = sint32(message, 0);
    call.clientMethod = clientMethod;
    server.send(Frame.request, call.id, route.served, message);
    return undefined;
  }

  /** Only a static channel can lead to a task that is yet to start. The module is asked once it has. */
  #hold(client: Task, id: number, route: Route, message: Uint8Array): Refusal | undefined {
    const refusal = refusalToOpen(client, route.server, message.length);
    if (refusal !== undefined) return this.#refuse("request", client, route.server, message, refusal);
    const copy = message.slice();
    holdCall(new Call(client, id, route.server, copy.length), () => {
      const refusal = this.#request(client, id, route, undefined, copy);
      if (refusal !== undefined) client.refuse(id, refusal);
    });
    return undefined;
  }

  #response({ client, clientId, server, method, clientMethod }: OpenCall, sent: Uint8Array): Refusal | undefined {
    const kind = isErrorResponse(sent) ? "error" : "response";
    if (sint32(sent, 0) !== method) {
      this.#refuse(kind, server, client, sent, otherMethod);
      return new Refusal(ResultCode.invalidMessage);
    }
    const message = this.#tidy(kind, server, sent);
    const refusal = message.length > maxPayload ? tooLong : refusalToDeliver(client, message.length);
    if (refusal !== undefined) return this.#refuse(kind, server, client, message, refusal);
    writeDescriptor(message, descriptorAt, 0, 0);
    const transfers = this.#prepare(kind, server, client, message);
    if (transfers instanceof Refusal) {
      if (transfers === notHeld) this.#notice(server.name, "answered with a handle that it does not hold");
      return transfers;
    }
    if (!this.#module.response(server.subject, client.subject, message))
      return this.#monitor.denied(kind, server, client, message);

    if (transfers !== noTransfers) this.#keepUndo(client, clientId, completeTransfers(message, transfers, client));
    setUint32(message, 0, clientMethod);
    client.send(Frame.answer, clientId, 0, message);
    return undefined;
  }

  #keepUndo(client: Task, id: number, handles: readonly HeldHandle[]): void {
    if (handles.length === 0) return;
    for (const handle of handles) handle.callId = id;
    client.undo.set(id, () => handles.forEach((handle) => this.#resources.close(handle)));
  }

  /** The server's handles that a response names. It must still hold the server's own numbers. */
  #offeredIn(message: Uint8Array, server: Task): Iterable<HeldHandle | undefined> {
    if (handleCount(message) === 0) return noHandles;
    const offsets = this.#module.handleOffsets(
      isErrorResponse(message) ? "error" : "response",
      server.subject,
      message,
    );
    return new Set(offsets?.map((at) => server.handles.get(uint32(message, at))));
  }

  #prepare(kind: EventKind, from: Task, to: Task | undefined, message: Uint8Array): readonly Transfer[] | Refusal {
    if (handleCount(message) === 0) return noTransfers;
    const server = kind === "request" && to ? to : from;
    const offsets = this.#module.handleOffsets(kind, server.subject, message) ?? [];
    const transfers = prepareTransfers(message, offsets, from, to);
    return transfers instanceof Refusal ? this.#refuse(kind, from, to, message, transfers) : transfers;
  }

  /** The module then judges the very bytes that are delivered. */
  #tidy(kind: EventKind, server: Task, message: Uint8Array): Uint8Array {
    return this.#module.tidy?.(kind, server.subject, message) ?? message;
  }

  #refuse(kind: EventKind, src: Task, dst: Task | undefined, message: Uint8Array, refusal: Refusal): Refusal {
    return this.#monitor.refuse({ kind, src, dst, message }, refusal);
  }
}
