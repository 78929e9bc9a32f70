import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import { nodeHost } from "../source/node-host.js";
import type { Settings } from "../source/settings.js";
import { createWorkspace, type Workspace } from "../source/workspace.js";
import { Specs } from "../spec/specs.js";
import { type Config, findConfig, readConfig } from "./config.js";
import type { Options } from "./options.js";

export interface Purpose {
  /** The files and folders that the command was given. The first says where to look for a configuration. */
  readonly paths: readonly string[];
  readonly generating: boolean;
  /** Know every description under the given folders by name. */
  readonly indexing: boolean;
  /** Variables for Ginger templates alone, or `false` to leave such templates unexpanded. */
  readonly templates?: Readonly<Record<string, string | true>> | false | undefined;
}

/** What every result carries. */
export interface Outcome {
  /** By file, and by position within each. */
  readonly diagnostics: readonly Diagnostic[];
  /** No diagnostic is an error. */
  readonly ok: boolean;
}

/** One run of the compiler: the options and the configuration merged, and the stages' shared state. */
export class Session {
  readonly workspace: Workspace;
  readonly reporter: Reporter;
  readonly specs: Specs;
  readonly config: Config | undefined;
  readonly progress: (activity: string) => void;
  readonly #allowed: ReadonlySet<string>;
  readonly #configDiagnostics: readonly Diagnostic[];

  constructor(options: Options, purpose: Purpose) {
    const { host = nodeHost, useConfig = true } = options;
    const plain = createWorkspace(settingsOf(options, purpose, undefined));
    const configPath = useConfig ? findConfig(host, purpose.paths[0] ?? ".") : undefined;
    this.config = configPath === undefined ? undefined : readConfig(plain, configPath);
    this.#configDiagnostics = plain.reporter.diagnostics;
    this.#allowed = new Set([...(options.allow ?? []), ...(this.config?.allow ?? [])]);
    this.progress = options.onProgress ?? (() => undefined);
    this.workspace = createWorkspace(settingsOf(options, purpose, this.config));
    this.reporter = this.workspace.reporter;
    this.specs = new Specs(this.workspace);
    for (const folder of this.workspace.settings.includeDirs.filter((it) => host.stat(it)?.kind !== "directory")) {
      this.reporter.report(
        "unreadable-file",
        pathSpan(folder),
        { reason: "the include folder does not exist" },
        "warning",
      );
    }
  }

  /** No error has been reported so far, and none is due for opaque names. */
  get isSound(): boolean {
    const isRefused = this.workspace.settings.strict && this.specs.opaque.isAnyUsed;
    return this.reporter.errorReports === 0 && this.#configDiagnostics.length === 0 && !isRefused;
  }

  /** Projects from the time of security.cfg have names such as `entity server` and `ping_comp.ping_impl`. */
  acceptOldNames(): void {
    this.reporter.waive("lowercase-name", "underscore-in-name");
  }

  finish(): Outcome {
    this.specs.opaque.report();
    // Whatever follows a faulty configuration may be due to the settings that it failed to give.
    const all = this.#configDiagnostics.length > 0 ? this.#configDiagnostics : this.reporter.diagnostics;
    const kept = all.filter(({ severity, code }) => severity === "error" || !this.#allowed.has(code));
    return { diagnostics: inReadingOrder(kept), ok: this.isSound };
  }
}

function settingsOf(
  options: Options,
  { paths, generating, indexing, templates }: Purpose,
  config: Config | undefined,
): Settings {
  const host = options.host ?? nodeHost;
  const variables = Object.entries({ ...config?.variables, ...options.variables });
  return {
    host,
    includeDirs: [...(options.includeDirs ?? []), ...(config?.includeDirs ?? [])],
    indexedDirs: indexing ? paths.filter((path) => host.stat(path)?.kind === "directory") : [],
    defines: new Map(variables.map(([name, value]) => [name, value === true ? "TRUE" : value])),
    templateVariables: templates === false ? undefined : new Map([...variables, ...Object.entries(templates ?? {})]),
    externals: [...(options.externals ?? []), ...(config?.externals ?? [])],
    strict: options.strict ?? false,
    generating,
  };
}

function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const files = new Map(
    [...new Set(diagnostics.map(({ location }) => location.path))].map((path, index) => [path, index]),
  );
  return diagnostics.toSorted(({ location: a }, { location: b }) => {
    return (files.get(a.path) ?? 0) - (files.get(b.path) ?? 0) || a.line - b.line || a.column - b.column;
  });
}
