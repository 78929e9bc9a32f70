export const eventKinds = ["execute", "request", "response", "error", "security"] as const;
export type EventKind = (typeof eventKinds)[number];

export const kernelClass = "kl.core.Core";
export const einitClass = "Einit";
export const executeInterface = "kl.core.Execute";
export const executeMethod = "main";
export const maxSid = 0xfffffe;

export function isSid(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= maxSid;
}

/** A process, or the kernel. */
export interface Party {
  readonly className: string;
  readonly sid: number;
}

/** What an event is about. Those that do not apply or are not known are undefined. */
export interface EventNames {
  /** Qualified by its component instances. */
  readonly endpoint?: string | undefined;
  readonly interface?: string | undefined;
  readonly component?: string | undefined;
  /** For a security query, qualified by its component instances. */
  readonly method?: string | undefined;
}

export interface SecurityEvent<P extends Party = Party> extends EventNames {
  readonly kind: EventKind;
  readonly src: P;
  /** A security query has none. */
  readonly dst?: P | undefined;
  readonly message?: Uint8Array | undefined;
}

/** The side whose process class declares the endpoint or security interface. */
export function serverSide(kind: EventKind): "src" | "dst" {
  return kind === "request" || kind === "execute" ? "dst" : "src";
}

/** An event as a policy's selectors would put it. */
export function formatEvent({ kind, src, dst, endpoint, method }: SecurityEvent): string {
  const selectors = {
    src: src.className,
    dst: dst?.className,
    endpoint,
    method: kind === "execute" ? undefined : method,
  };
  return [
    kind,
    ...Object.entries(selectors).flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}`)),
  ].join(" ");
}
