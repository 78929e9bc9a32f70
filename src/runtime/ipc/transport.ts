/** A reference to a resource, in the terms of the process that holds it. */
export interface Handle {
  /** Zero is no handle. */
  readonly handle: number;
  readonly rights: number;
  readonly badge?: bigint;
}

export interface CallOptions {
  /** Milliseconds after which the call fails as timed out. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

/** Carries encoded messages between a proxy and a dispatcher. */
export interface Transport {
  /** Resolves to the response, an error response included. Rejects with a `DeniedError` or a `TransportError`. */
  call(request: Uint8Array, options?: CallOptions): Promise<Uint8Array>;
  /** The RIID that an interface's proxy uses unless it is given one. */
  readonly riid?: number;
}

/** What a server may know about the call that it is answering. */
export interface CallContext {
  /** The name of the channel on which the call came, when it has one. */
  readonly channel?: string;
  /** The server's own callable handle, when the call came through a descendant of it. */
  readonly callable?: Handle;
}

/**
 * Turns a request into its response. Throws a `TransportError` for a request that it cannot serve, and lets through
 * whatever the implementation throws other than the method's own `ServerError`.
 */
export type Dispatcher = (request: Uint8Array, context: CallContext) => Uint8Array | Promise<Uint8Array>;

export type Awaitable<T> = T | Promise<T>;
