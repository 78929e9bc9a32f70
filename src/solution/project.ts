import { pathSpan } from "../diagnostics/span.js";
import { checkInit } from "../init/check-init.js";
import type { Init } from "../init/model.js";
import type { Container, Package } from "../spec/model.js";
import { discover, type Found } from "./discover.js";
import { type LoadedPolicy, pairedPolicy, Policies } from "./policies.js";
import type { Session } from "./session.js";

export interface Solution {
  readonly init: Init | undefined;
  readonly policy: LoadedPolicy | undefined;
}

/** The descriptions under some paths. Each is checked when it is first asked for. */
export class Project {
  readonly session: Session;
  readonly found: readonly Found[];
  readonly policies: Policies;
  readonly #paths: readonly string[];
  #topLevel: readonly string[] | undefined;

  constructor(session: Session, paths: readonly string[]) {
    this.session = session;
    this.#paths = paths;
    this.found = discover(session.workspace, paths);
    this.policies = new Policies(session);
    const kinds = new Set(this.found.map(({ kind }) => kind));
    if (kinds.has("cfg") && !kinds.has("psl")) session.acceptOldNames();
  }

  get topLevelPolicies(): readonly string[] {
    return (this.#topLevel ??= this.policies.topLevel(this.found));
  }

  get initPaths(): string[] {
    return this.found.filter(({ kind }) => kind === "yaml").map(({ path }) => path);
  }

  descriptions(): (Package | Container)[] {
    return this.found.flatMap(({ kind, path }) => {
      if (kind !== "idl" && kind !== "cdl" && kind !== "edl") return [];
      this.session.progress(`checking ${path}`);
      return this.session.specs.load(kind, path) ?? [];
    });
  }

  /** An init description with its policy. */
  solutionOf(initPath: string, policyPath = pairedPolicy(initPath, this.found, () => this.topLevelPolicies)): Solution {
    const policy = policyPath === undefined ? undefined : this.policies.load(policyPath);
    return { init: checkInit(this.session.specs, initPath, policy), policy };
  }

  /** Every init description with its policy, and every other top-level policy by itself. */
  solutions(): Solution[] {
    const paired = this.initPaths.map((path) => this.solutionOf(path));
    const used = new Set(paired.map(({ policy }) => policy));
    const others = this.topLevelPolicies.map((path) => this.policies.load(path)).filter((policy) => !used.has(policy));
    return [...paired, ...others.map((policy) => ({ init: undefined, policy }))];
  }

  /** The one solution that the paths mean. Undefined, with an error, when there are several. */
  onlySolution(): Solution | undefined {
    const named = this.found.filter(({ isNamed }) => isNamed);
    const namedPolicy = named.find(({ kind }) => kind === "psl" || kind === "cfg")?.path;
    const namedInit = named.find(({ kind }) => kind === "yaml")?.path;
    const pairs = (init: string): string | undefined => pairedPolicy(init, this.found, () => this.topLevelPolicies);
    const inits = namedInit
      ? [namedInit]
      : this.initPaths.filter((init) => namedPolicy === undefined || pairs(init) === namedPolicy);
    if (inits.length > 1) return this.#ambiguous("there are several init descriptions", inits);
    const [init] = inits;
    const chosen = namedPolicy ?? (init && pairs(init));
    const candidates = chosen === undefined ? this.topLevelPolicies : [chosen];
    if (candidates.length > 1) return this.#ambiguous("there are several top-level policies", candidates);
    const [policy] = candidates;
    return init === undefined
      ? { init, policy: policy === undefined ? undefined : this.policies.load(policy) }
      : this.solutionOf(init, policy);
  }

  /** Reports that a command lacks something, unless an earlier error explains that. */
  reportMissing(what: string): void {
    if (this.session.isSound) this.#ambiguous(`there is no ${what} here`, []);
  }

  #ambiguous(problem: string, paths: readonly string[]): Solution | undefined {
    this.session.reporter.report("ambiguous-solution", pathSpan(this.#paths[0] ?? "."), { problem, paths });
    return undefined;
  }
}
