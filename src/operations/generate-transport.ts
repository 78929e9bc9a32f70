import { loadDescription } from "./describe.js";
import type { Options } from "../solution/options.js";
import { Session } from "../solution/session.js";
import { generated, type GenerateResult } from "./generated.js";
import { emitTransport } from "../emit/transport/index.js";
import type { TransportOptions } from "../emit/transport/options.js";

export interface GenerateTransportOptions extends Options, TransportOptions {
  /** By default, the working folder. */
  readonly outDir?: string | undefined;
}

/** What `nk-gen-ts` writes: the code of each file and of all that it uses, and a Make rule for each file. */
export function generateTransport(paths: readonly string[], options: GenerateTransportOptions = {}): GenerateResult {
  const session = Session.start(options, { paths, generating: true, indexing: false });
  const roots = paths.flatMap((path) => loadDescription(session, path) ?? []);
  const job = { ...options, outDir: options.outDir ?? ".", dependencyFiles: true, configPath: session.config?.path };
  return generated(session, () => emitTransport(roots, job, session.reporter));
}
