import type { Awaitable, CallOptions, Transport } from "../ipc/transport.js";
import { callsTo } from "./channels.js";
import { Frame } from "./frames.js";
import { callKernel, link } from "./link.js";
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

const acceptors = new Map<string | undefined, Acceptor>();

/** Opens an endpoint of this task to dynamic channels. A client gets one only if `accept` gives `true`. */
export async function publish(endpoint: string, accept: Acceptor): Promise<Publication> {
  if (typeof accept !== "function") throw new TypeError("`publish` takes a function that accepts or refuses a client");
  if (acceptors.has(endpoint)) throw new Error(`\`${endpoint}\` is already published`);
  acceptors.set(endpoint, accept);
  try {
    await callKernel("publish", [endpoint]);
  } catch (failure) {
    acceptors.delete(endpoint);
    throw failure;
  }
  link().server.respondTo("accept", (question) => acceptors.get(question.endpoint)?.(question.client));
  let withdrawal: Promise<void> | undefined;
  return {
    withdraw: () => (withdrawal ??= callKernel("withdraw", [endpoint]).then(() => void acceptors.delete(endpoint))),
  };
}

/** The endpoints with this interface that are published now. */
export function findEndpoints(interfaceName: string): Promise<PublishedEndpoint[]> {
  return callKernel("find", [interfaceName]);
}

/** Asks a server for a channel, waiting until it has published the endpoint and has answered. */
export async function connectTo(
  { server, endpoint }: PublishedEndpoint,
  options?: CallOptions,
): Promise<DynamicChannel> {
  const { number, riid } = await callKernel("connect", [server, endpoint], options);
  return {
    call: callsTo(Frame.call, number),
    riid,
    close: () => callKernel("disconnect", [number]).then(() => undefined),
  };
}
