// How each kind of transport fails the calls of a proxy that was generated for something else.
import { ResultCode, TransportError } from "../ipc/errors.js";
import type { Transport } from "../ipc/transport.js";
import { type Expectation, guarded } from "../wire/guards.js";
import { setUint32 } from "./frames.js";
import { type ClassInfo, fingerprintAt, fingerprintOf, impliedRiid } from "./protocol.js";

function mismatch({ className, endpoint, interface: served }: Expectation, actual: string): TransportError {
  const wanted = className === undefined ? `\`${served}\`` : `\`${endpoint ?? ""} : ${served}\` of \`${className}\``;
  return new TransportError(ResultCode.noSuchMethod, `the proxy is for ${wanted}, but ${actual}`);
}

/** Two classes that have an endpoint alike in name, interface and RIID can share a proxy for it. */
export function guardByClass<T extends Transport>(
  transport: T,
  subject: string,
  { className, endpoints }: ClassInfo,
): T {
  // Nothing is known about a class from the SDK, so it is the kernel that refuses.
  if (endpoints.length === 0) return transport;
  return guarded(transport, (riid, expected) => {
    const found = endpoints[riid];
    const isAlike = found?.interface === expected.interface && found.name === (expected.endpoint ?? found.name);
    if (isAlike || riid === impliedRiid) return undefined;
    const there =
      found === undefined ? "nothing" : `\`${found.name === "" ? "" : `${found.name} : `}${found.interface}\``;
    return () => Promise.reject(mismatch(expected, `${subject} \`${className}\`, which has ${there} in its place`));
  });
}

/** Only the kernel knows where a callable handle leads, so each request tells it the proxy's interface. */
export function guardByKernel(transport: Transport): Transport {
  return guarded(transport, (_, expected) => {
    const fingerprint = fingerprintOf(expected.interface);
    return (request, options) => {
      setUint32(request, fingerprintAt, fingerprint);
      return transport.call(request, options).catch((failure: unknown) => {
        const actual = failure instanceof TransportError ? /the handle leads to .*/.exec(failure.message) : null;
        throw actual === null ? failure : mismatch(expected, actual[0]);
      });
    };
  });
}
