import { ResultCode, TransportError } from "./errors.js";
import type { CallOptions } from "./transport.js";

/** The longest delay that a timer takes. Past it, Node would fire at once. */
export const maxDelay = 2 ** 31 - 1;

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

/** One listener serves all the calls that share a signal. With one each, Node would warn of a leak at the eleventh. */
function watchersOf(signal: AbortSignal): Set<() => void> {
  const known = watchers.get(signal);
  if (known !== undefined) return known;
  const added = new Set<() => void>();
  watchers.set(signal, added);
  signal.addEventListener("abort", () => added.forEach((onAbort) => onAbort()), { once: true });
  return added;
}

/** Starts a call unless it is already aborted, and gives up on it when its options say so. */
export function withDeadline<T>(
  start: () => Promise<T>,
  { timeout, signal }: CallOptions,
  giveUp?: () => void,
): Promise<T> {
  const aborted = (): TransportError => new TransportError(ResultCode.aborted, undefined, { cause: signal?.reason });
  if (signal?.aborted) return Promise.reject(aborted());
  return new Promise((resolve, reject) => {
    const stop = (): void => {
      clearTimeout(timer);
      if (signal) watchersOf(signal).delete(onAbort);
    };
    const fail = (error: TransportError): void => {
      stop();
      giveUp?.();
      reject(error);
    };
    const onAbort = (): void => fail(aborted());
    const onTimeout = (): void => fail(new TransportError(ResultCode.timedOut));
    const call = start();
    const timer = timeout === undefined || timeout > maxDelay ? undefined : setTimeout(onTimeout, timeout);
    if (signal) watchersOf(signal).add(onAbort);
    call.finally(stop).then(resolve, reject);
  });
}
