import { type CheckedPolicy, checkPolicy } from "../policy/check-policy.js";
import { PolicyFiles } from "../policy/includes.js";
import type { PolicyText } from "../policy/policy-text.js";
import type { Specs } from "../spec/specs.js";

export interface LoadedPolicy extends CheckedPolicy {
  /** No error was reported in it or in what it uses. */
  readonly isSound: boolean;
}

/** The policies of one run. Each is checked once. */
export class Policies {
  readonly #specs: Specs;
  readonly #progress: (activity: string) => void;
  readonly #files: PolicyFiles;
  readonly #texts = new Map<string, PolicyText>();
  readonly #loaded = new Map<string, LoadedPolicy>();

  constructor(specs: Specs, progress: (activity: string) => void) {
    this.#specs = specs;
    this.#progress = progress;
    this.#files = new PolicyFiles(specs);
  }

  textOf(path: string): PolicyText {
    const text = this.#texts.get(path) ?? this.#files.gather(path);
    this.#texts.set(path, text);
    return text;
  }

  load(path: string): LoadedPolicy {
    const { reporter } = this.#specs.workspace;
    let loaded = this.#loaded.get(path);
    if (loaded === undefined) {
      this.#progress(`checking ${path}`);
      const text = this.textOf(path);
      const errors = reporter.errorReports;
      const checked = checkPolicy(this.#specs, text);
      const isSound =
        reporter.errorReports === errors && !text.isDamaged && !checked.context.classes.isFaulty(undefined);
      this.#loaded.set(path, (loaded = { ...checked, isSound }));
    }
    return loaded;
  }

  /** Makes an error of each unset variable in a policy that is about to be compiled. */
  requireValues(path: string): void {
    for (const variable of this.textOf(path).unsetVariables)
      this.#specs.workspace.reporter.report("unset-variable", variable.span, variable, "error");
  }

  includedBy(path: string): string[] {
    return this.#files.includedBy(path);
  }
}
