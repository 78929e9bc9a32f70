import type { ImportExtension } from "../generated-file.js";

export type TraceDetail = "headers" | "dump";

/** Each part brings those that it needs: `client` and `server` need `messages`, and all need `types`. */
export type TransportPart = "types" | "messages" | "client" | "server";

export interface TransportOptions {
  /** What to generate. By default, everything. */
  readonly parts?: readonly TransportPart[] | undefined;
  /** With `false`, a server's error is a single `UInt16 status`. */
  readonly extendedErrors?: boolean | undefined;
  readonly traceClient?: TraceDetail | undefined;
  readonly traceServer?: TraceDetail | undefined;
  /** `Method` or `package:Method`. By default, every method is traced. */
  readonly traceMethods?: readonly string[] | undefined;
  readonly importExtension?: ImportExtension | undefined;
}

export function wants({ parts = [] }: TransportOptions, part: Exclude<TransportPart, "types">): boolean {
  return parts.length === 0 || parts.some((given) => given === part || (part === "messages" && given !== "types"));
}
