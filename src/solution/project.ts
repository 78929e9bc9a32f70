import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { pathSpan } from "../diagnostics/span.js";
import { mayLackIncludes } from "../policy/unset.js";
import type { Image } from "./cmake/facts.js";
import type { Config } from "./config.js";
import { discover, type Found } from "./discover.js";
import { isWithin } from "./extent.js";
import { type Meaning, meaningOf } from "./meaning.js";
import { answersTo, namesOf } from "./names.js";
import { mergeDiagnostics } from "./occurrences.js";
import { isSystem } from "./plan.js";
import { sessionFor } from "./reading.js";
import type { Outcome, Session } from "./session.js";
import { Solution } from "./solution.js";

export interface Request {
  readonly paths: readonly string[];
  /** The command works on one solution, which a named file chooses. */
  readonly isChoice: boolean;
  /** The name that `--solution` gave. */
  readonly solution: string | undefined;
}

/** The descriptions under some paths, and the solutions that they make. */
export class Project {
  /** Finds files and reads the configuration. It checks nothing: each solution has a session for that. */
  readonly base: Session;
  /** For what concerns no one solution. */
  readonly reporter: Reporter;
  readonly found: readonly Found[];
  readonly #request: Request;
  /** The sessions whose diagnostics count, each with the solutions that it checks. */
  readonly #opened = new Map<Session, Solution[]>();
  readonly #around = new Map<Image, Session>();
  #meaning: Meaning | undefined;
  #all: readonly Solution[] | undefined;
  #plain: Session | undefined;

  constructor(base: Session, request: Request) {
    this.base = base;
    this.reporter = base.reporter;
    this.#request = request;
    this.found = discover(base.workspace, request.paths);
    const kinds = new Set(this.found.map(({ kind }) => kind));
    if (kinds.has("cfg") && !kinds.has("psl")) base.acceptOldNames();
  }

  get config(): Config | undefined {
    return this.base.config;
  }

  get meaning(): Meaning {
    const { paths, isChoice } = this.#request;
    return (this.#meaning ??= meaningOf(this.base, paths, this.found, isChoice));
  }

  /** Every solution that the paths mean, whatever `--solution` says. */
  get allSolutions(): readonly Solution[] {
    if (this.#all !== undefined) return this.#all;
    const { plans } = this.meaning;
    const names = namesOf(plans);
    return (this.#all = plans.map(
      (plan, at) => new Solution(plan, names[at] ?? [], this.base, (it) => this.#open(it)),
    ));
  }

  /** The session for what no image uses. */
  get plain(): Session {
    this.#plain ??= this.base.fork();
    if (!this.#opened.has(this.#plain)) this.#opened.set(this.#plain, []);
    return this.#plain;
  }

  /** The session for a description that none of the solutions has, though an image of the project around it may. */
  sessionAround(path: string): Session {
    const { sources } = this.base.workspace;
    const holds = (folder: string): boolean => isWithin(sources.identify(path), sources.identify(folder));
    const image = this.meaning.images.findLast(({ project }) => holds(project));
    if (image === undefined) return this.plain;
    const reading = { init: undefined, policy: undefined, images: [image], branch: new Map<string, string>() };
    const session = this.#around.get(image) ?? sessionFor(this.base, reading);
    this.#around.set(image, session);
    this.#opened.set(session, []);
    return session;
  }

  /** No error has been reported so far. */
  get isSound(): boolean {
    return this.base.isSound && [...this.#opened.keys()].every(({ isSound }) => isSound);
  }

  /** Every file that has been read for it. */
  get inputs(): string[] {
    const read = [...this.#opened.keys(), this.base].flatMap(({ inputs }) => inputs);
    return [...new Set([...read, ...(this.#meaning?.cmakeFiles ?? [])])];
  }

  /** The solutions that the paths mean, or those that `--solution` names. A name that fits none is an error. */
  solutions(): readonly Solution[] {
    const { solution: name } = this.#request;
    const all = this.allSolutions;
    if (name === undefined) return all;
    const exact = all.filter(({ names }) => names.includes(name));
    const fitting = exact.length > 0 ? exact : all.filter(({ plan }) => answersTo(plan, name));
    if (fitting.length === 0 && this.isSound) this.#refuse(`there is no solution named \`${name}\``, all);
    return fitting;
  }

  /** The one solution that is meant. Undefined when there is none, and with an error when there are several. */
  onlySolution(): Solution | undefined {
    const all = this.solutions();
    const systems = all.filter(({ plan }) => isSystem(plan));
    const hasPolicy = systems.some(({ plan }) => plan.policy !== undefined);
    const candidates = hasPolicy || systems.length > 1 ? systems : all;
    const [first] = candidates;
    if (first === undefined || candidates.length === 1) return first;
    const { init, policy } = first.plan;
    const isOnePair = candidates.every(({ plan }) => plan.init === init && plan.policy === policy);
    if (isOnePair && this.usualBranch(candidates).length === 1) return first;
    this.#refuse("there are several solutions", all);
    return undefined;
  }

  /**
   * Of the Ginger branches of one policy, the one that `nk-psl-gen-ts` takes, with a warning: a variable that no flag
   * sets is undefined. Where CMake makes the solutions, none is the usual one, and all are returned.
   */
  usualBranch(branches: readonly Solution[]): readonly Solution[] {
    const usual = branches.filter(({ plan }) => plan.branch.size === 0);
    const policy = usual[0]?.plan.policy;
    if (policy === undefined || branches.some(({ plan }) => plan.images.length > 0)) return branches;
    const options = [...new Set(branches.flatMap(({ plan }) => [...plan.branch.keys()]))];
    if (options.length > 0) this.reporter.report("unset-option", pathSpan(policy), { options });
    return usual;
  }

  /** The warnings of Ginger branches that make no solution, since they print a variable with no value. */
  unfollowedBranchesIn(files: readonly string[]): Diagnostic[] {
    const { sources } = this.base.workspace;
    const warnings = this.reporter.diagnostics.filter(({ code }) => code === "unset-variable");
    return warnings.filter(({ location }) =>
      files.some((it) => sources.identify(it) === sources.identify(location.path)),
    );
  }

  /** A limit left some solutions out. */
  get hasUnlisted(): boolean {
    return this.reporter.diagnostics.some(({ code }) => code === "too-many-solutions");
  }

  /** Some CMake file could not be followed. */
  get mayLackImages(): boolean {
    return this.reporter.diagnostics.some(({ code }) => code === "cmake-not-followed");
  }

  /** For a command whose success speaks of every solution: makes an error of a limit that left some out. */
  requireAllSolutions(): void {
    if (this.hasUnlisted && this.#request.solution === undefined)
      this.#refuse("not every solution could be listed", []);
  }

  /** The same for the Ginger branches of these files that need a value. */
  requireAllBranchesIn(files: readonly string[]): void {
    if (this.unfollowedBranchesIn(files).length > 0) this.#refuse("a branch of a template needs a value from `-D`", []);
  }

  /** Reports that a command lacks something, unless an earlier error explains that. */
  reportMissing(what: string): void {
    if (this.isSound) this.#refuse(`there is no ${what} here`, []);
  }

  reportDoubt({ plan: { doubt, policy, init } }: Solution): void {
    if (doubt !== undefined) this.reporter.report("doubtful-policy", pathSpan(policy ?? init ?? "."), doubt);
  }

  reportFragments(): void {
    const mayIncludeAny = ({ policy }: Solution): boolean =>
      policy !== undefined && mayLackIncludes(policy.context.text);
    if (this.meaning.fragments.length === 0 || [...this.#opened.values()].flat().some(mayIncludeAny)) return;
    for (const path of this.meaning.fragments) this.reporter.report("unused-fragment", pathSpan(path), {});
  }

  finish(): Outcome {
    const sessions = [...this.#opened.keys()];
    for (const { specs } of sessions) this.base.specs.opaque.adopt(specs.opaque);
    const { diagnostics, ok } = this.base.finish(mergeDiagnostics(this.#opened, this.#all ?? []), this.inputs);
    return { diagnostics, ok: ok && this.isSound };
  }

  #refuse(problem: string, solutions: readonly Solution[]): void {
    const names = solutions.map(({ name }) => name);
    this.reporter.report("ambiguous-solution", pathSpan(this.#request.paths[0] ?? "."), { problem, names });
  }

  #open(solution: Solution): Session {
    const { plan } = solution;
    const isPlain = plan.images.length + (plan.included?.length ?? 0) + plan.branch.size === 0;
    const session = this.meaning.checked.get(plan) ?? (isPlain ? this.plain : sessionFor(this.base, plan));
    if (this.#opened.get(session)?.push(solution) === undefined) this.#opened.set(session, [solution]);
    this.reportDoubt(solution);
    return session;
  }
}
