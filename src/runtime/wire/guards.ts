// A message names its method by two numbers alone, so a proxy on the wrong channel would call whichever method has
// them. Proxies say what they were generated for, and a transport that knows its other end compares.
import type { Transport } from "../ipc/transport.js";

/** What a proxy takes the other end for. The proxy of an interface knows no class. */
export interface Expectation {
  readonly interface: string;
  readonly className?: string;
  readonly endpoint?: string | undefined;
}

/** Gives the way to make calls with this RIID, unless that is the transport's own. */
type Guard = (riid: number, expected: Expectation) => Transport["call"] | undefined;

const guards = new WeakMap<Transport, Guard>();

export function guarded<T extends Transport>(transport: T, guard: Guard): T {
  guards.set(transport, guard);
  return transport;
}

/** The transport for the proxy of a process class, which has these RIIDs. */
export function expectClass(
  transport: Transport,
  className: string,
  riids: Readonly<Record<string, number>>,
): Transport {
  const guard = guards.get(transport);
  if (guard === undefined) return transport;
  const endpoints = new Map(Object.entries(riids).map(([name, riid]) => [riid, name]));
  return guarded({ ...transport }, (riid, expected) =>
    guard(riid, { ...expected, className, endpoint: endpoints.get(riid) }),
  );
}

/** The transport for the proxy of an interface. */
export function expectInterface(transport: Transport, riid: number, name: string): Transport {
  const call = guards.get(transport)?.(riid, { interface: name });
  return call === undefined ? transport : { call };
}
