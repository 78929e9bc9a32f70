import { dirname } from "node:path";
import { type CheckedPolicy, checkPolicy } from "../policy/check-policy.js";
import { PolicyFiles, type PolicyText } from "../policy/includes.js";
import { stemOf } from "../source/file-kind.js";
import type { Found } from "./discover.js";
import type { Session } from "./session.js";

export interface LoadedPolicy extends CheckedPolicy {
  /** No error was reported in it or in what it uses. */
  readonly isSound: boolean;
}

/** The policies of one run. Each is checked once. */
export class Policies {
  readonly #session: Session;
  readonly #files: PolicyFiles;
  readonly #texts = new Map<string, PolicyText>();
  readonly #loaded = new Map<string, LoadedPolicy>();

  constructor(session: Session) {
    this.#session = session;
    this.#files = new PolicyFiles(session.specs);
  }

  textOf(path: string): PolicyText {
    const text = this.#texts.get(path) ?? this.#files.gather(path);
    this.#texts.set(path, text);
    return text;
  }

  load(path: string): LoadedPolicy {
    const { specs, reporter, progress } = this.#session;
    let loaded = this.#loaded.get(path);
    if (loaded === undefined) {
      progress(`checking ${path}`);
      const text = this.textOf(path);
      const errors = reporter.errorReports;
      const checked = checkPolicy(specs, text);
      const isSound =
        reporter.errorReports === errors && !text.isDamaged && !checked.context.classes.isFaulty(undefined);
      this.#loaded.set(path, (loaded = { ...checked, isSound }));
    }
    return loaded;
  }

  /** Makes an error of each unset variable in a policy that is about to be compiled. */
  requireValues(path: string): void {
    for (const variable of this.textOf(path).unsetVariables)
      this.#session.reporter.report("unset-variable", variable.span, variable, "error");
  }

  /** The policy files that no other includes, and those that were named. Of a ring of files, the first. */
  topLevel(found: readonly Found[]): string[] {
    const { sources } = this.#session.workspace;
    const files = found.filter(({ kind }) => kind === "psl" || kind === "cfg");
    const identify = (path: string): string => sources.identify(path);
    const included = new Set(files.flatMap(({ path }) => this.#files.includedBy(path).map(identify)));
    const roots = files.filter(({ path, isNamed }) => isNamed || !included.has(identify(path))).map(({ path }) => path);
    const reached = new Set(roots.flatMap((path) => this.textOf(path).files.map(identify)));
    for (const { path } of files) {
      if (reached.has(identify(path))) continue;
      roots.push(path);
      for (const file of this.textOf(path).files) reached.add(identify(file));
    }
    return roots;
  }
}

/**
 * The policy that goes with an init description: the one beside it with the same base name, or with `security` in
 * place of `init`, or else the only top-level one there. The names count first even for a file that another
 * includes: a file of tests may add grants of its own.
 */
export function pairedPolicy(
  init: string,
  found: readonly Found[],
  topLevel: () => readonly string[],
): string | undefined {
  const isBeside = (path: string): boolean => dirname(path) === dirname(init);
  const beside = found.filter(({ kind, path }) => (kind === "psl" || kind === "cfg") && isBeside(path));
  const named = (stem: string): string | undefined => {
    const matches = beside.filter(({ path }) => stemOf(path) === stem);
    return (matches.find(({ kind }) => kind === "psl") ?? matches[0])?.path;
  };
  const byName = named(stemOf(init)) ?? named(stemOf(init).replace("init", "security"));
  const roots = byName === undefined ? topLevel().filter(isBeside) : [byName];
  return roots.length === 1 ? roots[0] : undefined;
}
