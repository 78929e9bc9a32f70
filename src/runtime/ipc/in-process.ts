import { withDeadline } from "./deadline.js";
import { ResultCode, TransportError } from "./errors.js";
import type { CallContext, Dispatcher, Transport } from "./transport.js";

/** Connects proxies straight to a dispatcher, with no kernel and no policy, so that a server can be unit-tested. */
export function createInProcessTransport(dispatcher: Dispatcher, context: CallContext = {}): Transport {
  async function deliver(request: Uint8Array): Promise<Uint8Array> {
    try {
      return await dispatcher(request, context);
    } catch (cause) {
      if (cause instanceof TransportError) throw cause;
      throw new TransportError(ResultCode.serverFailed, cause instanceof Error ? cause.message : undefined, { cause });
    }
  }
  return { call: (request, options) => (options ? withDeadline(() => deliver(request), options) : deliver(request)) };
}
