import type { Dispatcher, Transport } from "../ipc/transport.js";
import { toHex, uint32 } from "./bytes.js";
import { isErrorResponse, maxConstantSize, midOf, riidOf } from "./header.js";

export interface Tracing {
  readonly detail: "headers" | "dump";
  /** The name of each traced method, by its MID. */
  readonly methods: Readonly<Record<number, string>>;
}

function print(side: string, kind: "request" | "response", message: Uint8Array, { detail, methods }: Tracing): void {
  const mid = midOf(message);
  const method = methods[mid];
  if (method === undefined) return;
  const size = uint32(message, 4) & maxConstantSize;
  const event = isErrorResponse(message) ? "error" : kind;
  const arena = message.subarray(size);
  console.error(`ipc ${side} ${event} ${method} riid=${riidOf(message)} mid=${mid} size=${size} arena=${arena.length}`);
  if (detail === "dump")
    console.error(`  constant ${toHex(message.subarray(0, size))}\n  arena ${toHex(arena)}`.trimEnd());
}

/** Prints a proxy's messages to standard error. */
export function traceTransport(transport: Transport, tracing: Tracing): Transport {
  return {
    async call(request, options) {
      print("client", "request", request, tracing);
      const response = await transport.call(request, options);
      print("client", "response", response, tracing);
      return response;
    },
  };
}

/** Prints a dispatcher's messages to standard error. */
export function traceDispatcher(dispatcher: Dispatcher, tracing: Tracing): Dispatcher {
  return async (request, context) => {
    print("server", "request", request, tracing);
    const response = await dispatcher(request, context);
    print("server", "response", response, tracing);
    return response;
  };
}
