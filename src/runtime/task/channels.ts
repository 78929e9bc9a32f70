import { ResultCode, TransportError } from "../ipc/errors.js";
import type { Handle, Transport } from "../ipc/transport.js";
import { Lane } from "./calls.js";
import { Frame } from "./frames.js";
import { type Link, link, perLink } from "./link.js";
import { guardByClass, guardByKernel } from "./mismatch.js";
import { impliedRiid } from "./protocol.js";

/** A channel of init.yaml. It reaches every endpoint of its server. */
export interface Channel extends Transport {
  /** A transport for the proxy of one interface. Throws for a name that the server's class lacks. */
  endpoint(qualifiedName: string): Transport & { readonly riid: number };
}

export function callsTo({ calls }: Link, kind: number, target: number): Transport["call"] {
  const lane = new Lane(kind, target);
  return (request, options) => calls.call(lane, request, options);
}

const channelsOf = perLink(() => new Map<string, Channel>());
const securityOf = perLink((own): Transport => {
  const { className, security } = own.greeting;
  return guardByClass({ call: callsTo(own, Frame.query, 0) }, "this task is of the class", {
    className,
    endpoints: security,
  });
});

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
  const call = callsTo(link(), Frame.call, number);
  const guard = <T extends Transport>(transport: T): T =>
    guardByClass(transport, `the channel \`${id}\` leads to`, info);
  return guard<Channel>({
    call,
    endpoint(name) {
      // Nothing is known about a class from the SDK, so it is the calls that fail.
      const riid = endpoints.length === 0 ? impliedRiid : endpoints.find((it) => it.name === name)?.riid;
      if (riid !== undefined) return guard({ call, riid });
      const others = listed(endpoints.map((it) => it.name));
      throw new TransportError(ResultCode.noSuchMethod, `\`${id}\` has no endpoint \`${name}\`; it has ${others}`);
    },
  });
}

/** The channel with this `id` in the task's `connections`. Throws when there is none. */
export function connect(id: string): Channel;
/** A transport to the one endpoint that a callable handle stands for. */
export function connect(callable: Handle): Transport;
export function connect(target: string | Handle): Transport {
  if (typeof target === "string") {
    const channels = channelsOf(link());
    const channel = channels.get(target) ?? openChannel(target);
    channels.set(target, channel);
    return channel;
  }
  if (typeof (target as Handle | undefined)?.handle !== "number")
    throw new TypeError("`connect` takes the id of a channel, or a callable handle");
  return guardByKernel({ call: callsTo(link(), Frame.callHandle, target.handle), riid: impliedRiid });
}

/** Carries the queries of a generated `create...Security` to the security module. */
export function connectSecurity(): Transport {
  return securityOf(link());
}
