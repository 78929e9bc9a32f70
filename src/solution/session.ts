import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import type { FileCache } from "../source/file-cache.js";
import { nodeHost } from "../source/node-host.js";
import type { Settings } from "../source/settings.js";
import { createWorkspace, type Workspace } from "../source/workspace.js";
import { Specs } from "../spec/specs.js";
import { Allowances } from "./allowances.js";
import { type Config, findConfig, readConfig } from "./config.js";
import { extentOf } from "./extent.js";
import type { Options } from "./options.js";
import { Policies } from "./policies.js";

export interface Purpose {
  /** The files and folders that the command was given. The first says where to look for a configuration. */
  readonly paths: readonly string[];
  readonly generating: boolean;
  /** Know every description under the given folders, and in the projects of the given files, by name. */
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

/** What the sessions of one run have in common. */
interface Run {
  readonly config: Config | undefined;
  readonly configDiagnostics: readonly Diagnostic[];
  readonly allowed: ReadonlySet<string>;
  readonly progress: (activity: string) => void;
  acceptsOldNames: boolean;
}

/** The stages' shared state under one set of values: the options and the configuration, and for a solution what CMake adds. */
export class Session {
  readonly workspace: Workspace;
  readonly reporter: Reporter;
  readonly specs: Specs;
  readonly policies: Policies;
  readonly config: Config | undefined;
  readonly progress: (activity: string) => void;
  readonly #run: Run;

  private constructor(run: Run, workspace: Workspace) {
    this.#run = run;
    this.config = run.config;
    this.progress = run.progress;
    this.workspace = workspace;
    this.reporter = workspace.reporter;
    this.specs = new Specs(workspace);
    this.policies = new Policies(this.specs, run.progress);
    if (run.acceptsOldNames) this.acceptOldNames();
  }

  static start(options: Options, purpose: Purpose, cache?: FileCache): Session {
    const { host = nodeHost, useConfig = true } = options;
    const plain = createWorkspace(settingsOf(options, purpose, undefined));
    const configPath = useConfig ? findConfig(host, purpose.paths[0] ?? ".") : undefined;
    const config = configPath === undefined ? undefined : readConfig(plain, configPath);
    const run = {
      config,
      configDiagnostics: plain.reporter.diagnostics,
      allowed: new Set([...(options.allow ?? []), ...(config?.allow ?? [])]),
      progress: options.onProgress ?? (() => undefined),
      acceptsOldNames: false,
    };
    const workspace = createWorkspace(settingsOf(options, purpose, config), cache);
    for (const folder of workspace.settings.includeDirs.filter((it) => host.stat(it)?.kind !== "directory")) {
      const reason = "the include folder does not exist";
      workspace.reporter.report("unreadable-file", pathSpan(folder), { reason }, "warning");
    }
    return new Session(run, workspace);
  }

  /** A session with diagnostics of its own, which shares this one's work on files. */
  fork(changes: Partial<Settings> = {}): Session {
    const { settings, cache } = this.workspace;
    return new Session(this.#run, createWorkspace({ ...settings, ...changes }, cache));
  }

  /** No error has been reported so far, and none is due for opaque names. */
  get isSound(): boolean {
    const isRefused = this.workspace.settings.strict && this.specs.opaque.isAnyUsed;
    return this.reporter.errorReports === 0 && this.#run.configDiagnostics.length === 0 && !isRefused;
  }

  /** Every file that has been read for it. */
  get inputs(): string[] {
    return [...this.workspace.sources.used, ...(this.config ? [this.config.path] : [])];
  }

  /** Projects from the time of security.cfg have names such as `entity server` and `ping_comp.ping_impl`. */
  acceptOldNames(): void {
    this.#run.acceptsOldNames = true;
    this.reporter.waive("lowercase-name", "underscore-in-name");
  }

  /** `forked` are the diagnostics of other sessions, to go with this one's, and `inputs` the files of them all. */
  finish(forked: readonly Diagnostic[] = [], inputs: readonly string[] = this.inputs): Outcome {
    const { configDiagnostics, allowed } = this.#run;
    const allowances = new Allowances(this.workspace.sources);
    this.specs.opaque.report();
    allowances.reportUnknown(inputs, this.reporter);
    // Whatever follows a faulty configuration may be due to the settings that it failed to give.
    const all = configDiagnostics.length > 0 ? configDiagnostics : [...forked, ...this.reporter.diagnostics];
    const kept = all.filter((it) => it.severity === "error" || !(allowed.has(it.code) || allowances.allows(it)));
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
  const ofKind = (kind: string): string[] => (indexing ? paths.filter((it) => host.stat(it)?.kind === kind) : []);
  return {
    host,
    includeDirs: [...(options.includeDirs ?? []), ...(config?.includeDirs ?? [])],
    indexedDirs: ofKind("directory"),
    outerDirs: [...new Set(ofKind("file").map((path) => extentOf(host, path).root))],
    stated: undefined,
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
