import type { Span } from "../diagnostics/span.js";
import { closest } from "../diagnostics/suggest.js";
import { einitClass, executeInterface, kernelClass } from "../runtime/security/event.js";
import type { Wanted } from "../source/finder.js";
import { hasUnsetVariable } from "../diagnostics/stand-in.js";
import type { Workspace } from "../source/workspace.js";
import { kernelSurface } from "./endpoints.js";

const sdkNames = ["kl.*", "wpa.*", "logrr.*", "python.*", "env.Env"];
const bundledNames = { edl: [kernelClass, einitClass], idl: [executeInterface], cdl: [], psl: ["nonsecurity"] };
const kernelInterfaces = new Set(kernelSurface.endpoints.map((endpoint) => endpoint.interface.name));

function matches(name: string, pattern: string): boolean {
  return pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
}

export function isSdkName(name: string): boolean {
  return sdkNames.some((pattern) => matches(name, pattern));
}

/** Decides which names may go without a description, and lists the ones that did. */
export class OpaqueNames {
  readonly #workspace: Workspace;
  readonly #used = new Map<string, Span>();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  get isAnyUsed(): boolean {
    return this.#used.size > 0;
  }

  /** The user vouches for this name, or it holds a variable that has no value. */
  isExternal(name: string): boolean {
    return hasUnsetVariable(name) || this.#workspace.settings.externals.some((pattern) => matches(name, pattern));
  }

  /** A name in a namespace of the SDK or of `--external` is opaque, unless it looks like a slip for a known one. */
  admits(wanted: Wanted): boolean {
    const { name } = wanted;
    const { externals } = this.#workspace.settings;
    if (hasUnsetVariable(name) || externals.includes(name) || kernelInterfaces.has(name)) return true;
    if (!isSdkName(name) && !this.isExternal(name)) return false;
    return closest(name, this.knownNames(wanted), name.length - name.lastIndexOf(".") > 6 ? 2 : 1) === undefined;
  }

  /** Takes a name as opaque if it may be, and says whether it did. */
  take(wanted: Wanted): boolean {
    const { name, span } = wanted;
    if (!this.#used.has(name) && !this.admits(wanted)) return false;
    if (!hasUnsetVariable(name) && !kernelInterfaces.has(name) && !this.#used.has(name)) this.#used.set(name, span);
    return true;
  }

  *knownNames(wanted: Wanted): Iterable<string> {
    yield* bundledNames[wanted.kind];
    yield* this.#workspace.finder.knownNames(wanted);
  }

  /** Lists another session's names with these. */
  adopt(other: OpaqueNames): void {
    for (const [name, span] of other.#used) if (!this.#used.has(name)) this.#used.set(name, span);
  }

  /** One diagnostic for the whole run, at the first opaque name. */
  report(): void {
    const { reporter, settings } = this.#workspace;
    const [span] = this.#used.values();
    if (span === undefined) return;
    reporter.report(
      "opaque-names",
      span,
      { names: [...this.#used.keys()].sort() },
      settings.strict ? "error" : "warning",
    );
  }
}
