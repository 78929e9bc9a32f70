import type { Awaitable, CallOptions, Transport } from "../ipc/transport.js";
import { callsTo } from "./channels.js";
import { Frame } from "./frames.js";
import { link, perLink } from "./link.js";
import { guardByClass } from "./mismatch.js";
import type { PublishedEndpoint, TaskIdentity } from "./protocol.js";

export interface Publication {
  /** Takes no more clients. The channels that were accepted stay open. */
  withdraw(): Promise<void>;
}

/** A channel made at run time. It reaches one endpoint. */
export interface DynamicChannel extends Transport {
  readonly riid: number;
  close(): Promise<void>;
}

type Acceptor = (client: TaskIdentity) => Awaitable<boolean>;

const acceptorsOf = perLink(() => new Map<string | undefined, Acceptor>());

/** Opens an endpoint of this task to dynamic channels. A client gets one only if `accept` gives `true`. */
export async function publish(endpoint: string, accept: Acceptor): Promise<Publication> {
  if (typeof accept !== "function") throw new TypeError("`publish` takes a function that accepts or refuses a client");
  const own = link();
  const acceptors = acceptorsOf(own);
  if (acceptors.has(endpoint)) throw new Error(`\`${endpoint}\` is already published`);
  acceptors.set(endpoint, accept);
  try {
    await own.callKernel("publish", [endpoint]);
  } catch (failure) {
    acceptors.delete(endpoint);
    throw failure;
  }
  own.server.respondTo("accept", (question) => acceptors.get(question.endpoint)?.(question.client));
  let withdrawal: Promise<void> | undefined;
  return {
    withdraw: () => (withdrawal ??= own.callKernel("withdraw", [endpoint]).then(() => void acceptors.delete(endpoint))),
  };
}

/** The endpoints with this interface that are published now. */
export async function findEndpoints(interfaceName: string): Promise<PublishedEndpoint[]> {
  return await link().callKernel("find", [interfaceName]);
}

/** Asks a server for a channel, waiting until it has published the endpoint and has answered. */
export async function connectTo(
  { server, endpoint }: PublishedEndpoint,
  options?: CallOptions,
): Promise<DynamicChannel> {
  const own = link();
  const { number, riid, ...info } = await own.callKernel("connect", [server, endpoint], options);
  const close = async (): Promise<void> => {
    await own.callKernel("disconnect", [number]);
  };
  return guardByClass({ call: callsTo(own, Frame.call, number), riid, close }, "the channel leads to", info);
}
