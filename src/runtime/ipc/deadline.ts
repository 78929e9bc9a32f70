import { ResultCode, TransportError } from "./errors.js";
import type { CallOptions } from "./transport.js";

/** The longest delay that a timer takes. Past it, Node would fire at once. */
const maxDelay = 2 ** 31 - 1;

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
      signal?.removeEventListener("abort", onAbort);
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
    signal?.addEventListener("abort", onAbort);
    call.finally(stop).then(resolve, reject);
  });
}
