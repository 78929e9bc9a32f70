import { ResultCode, TransportError } from "../ipc/errors.js";
import type { Handle, Transport } from "../ipc/transport.js";
import { Lane } from "./calls.js";
import { Frame } from "./frames.js";
import { link } from "./link.js";
import { impliedRiid } from "./protocol.js";

/** A channel of init.yaml. It reaches every endpoint of its server. */
export interface Channel extends Transport {
  /** A transport for the proxy of one interface. Throws for a name that the server's class lacks. */
  endpoint(qualifiedName: string): Transport & { readonly riid: number };
}

const channels = new Map<string, Channel>();
let security: Transport | undefined;

export function callsTo(kind: number, target: number): Transport["call"] {
  const { calls } = link();
  const lane = new Lane(kind, target);
  return (request, options) => calls.call(lane, request, options);
}

function listed(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(", ") || "none";
}

function openChannel(id: string): Channel {
  const known = link().greeting.channels;
  const info = known.find((channel) => channel.id === id);
  if (info === undefined) {
    const others = listed(known.map((channel) => channel.id));
    throw new TransportError(ResultCode.notConnected, `this task has no channel \`${id}\`; it has ${others}`);
  }
  const { number, endpoints } = info;
  const call = callsTo(Frame.call, number);
  return {
    call,
    endpoint(name) {
      // Nothing is known about a class from the SDK, so it is the calls that fail.
      const riid = endpoints.length === 0 ? impliedRiid : endpoints.find((it) => it.name === name)?.riid;
      if (riid !== undefined) return { call, riid };
      const others = listed(endpoints.map((it) => it.name));
      throw new TransportError(ResultCode.noSuchMethod, `\`${id}\` has no endpoint \`${name}\`; it has ${others}`);
    },
  };
}

/** The channel with this `id` in the task's `connections`. Throws when there is none. */
export function connect(id: string): Channel;
/** A transport to the one endpoint that a callable handle stands for. */
export function connect(callable: Handle): Transport;
export function connect(target: string | Handle): Transport {
  if (typeof target === "string") {
    const channel = channels.get(target) ?? openChannel(target);
    channels.set(target, channel);
    return channel;
  }
  if (typeof (target as Handle | undefined)?.handle !== "number")
    throw new TypeError("`connect` takes the id of a channel, or a callable handle");
  return { call: callsTo(Frame.callHandle, target.handle), riid: impliedRiid };
}

/** Carries the queries of a generated `create...Security` to the security module. */
export function connectSecurity(): Transport {
  return (security ??= { call: callsTo(Frame.query, 0) });
}
