import { type AccessChange, maxAccesses } from "../analysis/diff/accesses.js";
import { comparePolicies, compareRecast, doubtsOf } from "../analysis/diff/compare.js";
import type { Compile } from "../analysis/diff/exact/settle.js";
import { additions, doubtOfRecasting, recastings } from "../analysis/diff/programs.js";
import { doubtsOfBlindSpots } from "../analysis/diff/versions/blind-spots.js";
import { compareDescriptions } from "../analysis/diff/versions/descriptions.js";
import { optionsApart } from "../analysis/diff/versions/own-files.js";
import { type Succession, successionsOf } from "../analysis/diff/versions/successors.js";
import { type Member, openVersion, type Version } from "../analysis/diff/versions/version.js";
import { Wire, type WireBreak } from "../analysis/diff/wire.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { pathSpan } from "../diagnostics/span.js";
import type { Options } from "../solution/options.js";
import type { LoadedPolicy } from "../solution/policies.js";
import type { Outcome } from "../solution/session.js";

export interface PolicyDiff {
  readonly solution: string;
  /** The paths of the top-level files. One is undefined for a policy that is new or gone. */
  readonly old: string | undefined;
  readonly new: string | undefined;
  readonly accesses: readonly AccessChange[];
  /** Changes that cannot be followed to single accesses, and that may widen any. */
  readonly doubts: readonly string[];
  /** New tasks and channels, in words. */
  readonly additions: readonly string[];
}

/** `ok` speaks of the diagnostics alone. With an error, nothing is compared. */
export interface DiffResult extends Outcome {
  readonly policies: readonly PolicyDiff[];
  readonly wire: readonly WireBreak[];
  /** It is proved that nothing is wider, and nothing breaks the wire. */
  readonly isSafe: boolean;
}

const compile: Compile = async (policy) => (await import("./instantiate.js")).instantiate(policy);

/** Compares two folders, or two files. */
export async function diff(oldPath: string, newPath: string, options: Options = {}): Promise<DiffResult> {
  const [oldOptions, newOptions] = optionsApart(oldPath, newPath, options);
  const [old, now] = [openVersion(oldPath, oldOptions), openVersion(newPath, newOptions)];
  const comparison = new Comparison(old, now);
  const policies: PolicyDiff[] = [];
  if (old.project.isSound && now.project.isSound && isComparable(old, now, newPath)) {
    if (old.isFolder === now.isFolder) compareDescriptions(comparison.wire, old, now);
    for (const succession of successionsOf(old.members, now.members)) policies.push(await comparison.of(succession));
  }
  const [before, after] = [old.project.finish(), now.project.finish()];
  const ok = before.ok && after.ok;
  const { breaks } = comparison.wire;
  const isNoWider = ({ accesses, doubts }: PolicyDiff): boolean =>
    doubts.length === 0 && accesses.every(({ change }) => change === "narrower");
  return {
    diagnostics: [...withoutRepeats(before.diagnostics, after.diagnostics), ...after.diagnostics],
    ok,
    policies,
    wire: breaks,
    isSafe: ok && breaks.length === 0 && policies.every(isNoWider),
  };
}

/** Of the old version's diagnostics, leaves out the warnings that the new one has too. */
function withoutRepeats(old: readonly Diagnostic[], now: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ severity, code, message }: Diagnostic): string => `${severity} ${code} ${message}`;
  const repeated = new Set(now.map(keyOf));
  return old.filter((it) => it.severity === "error" || !repeated.has(keyOf(it)));
}

/** A file can be compared with a file of its kind, or with a folder that has just one policy. */
function isComparable(old: Version, now: Version, path: string): boolean {
  const [a, b] = [old, now].map(({ members, isFolder, descriptions }) => {
    if (new Set(members.map(({ policyPath }) => policyPath)).size === 1) return "policy";
    return isFolder ? "folder" : members.length > 0 ? "policy" : [...descriptions.values()][0]?.kind;
  });
  const isWhole = old.isFolder && now.isFolder;
  if (a !== b && !isWhole) now.project.reporter.report("not-comparable", pathSpan(path), {});
  // What was not looked at cannot be vouched for.
  for (const { project } of [old, now]) project.requireAllSolutions();
  return old.project.isSound && now.project.isSound;
}

class Comparison {
  readonly wire = new Wire();
  readonly #old: Version;
  readonly #now: Version;
  /** Solutions that differ only in their init descriptions share their policies. */
  readonly #known = new Map<string, readonly AccessChange[]>();

  constructor(old: Version, now: Version) {
    [this.#old, this.#now] = [old, now];
  }

  async of([old, now]: Succession): Promise<PolicyDiff> {
    const about = { solution: (now ?? old)?.name ?? "", old: old?.policy.policy.path, new: now?.policy.policy.path };
    if (old === undefined || now === undefined) {
      const doubt = now ? `\`${about.new ?? ""}\` is a new policy` : `the policy \`${about.old ?? ""}\` is gone`;
      return { ...about, accesses: [], doubts: [doubt], additions: [] };
    }
    this.#now.project.base.progress(`comparing ${now.name}`);
    const common = await this.#accesses(old, now);
    const accesses = [...common];
    const inits = old.init && now.init && ([old.init, now.init] as const);
    const doubts = [...doubtsOf(old.policy, now.policy), ...doubtsOfBlindSpots([this.#old, old], [this.#now, now])];
    for (const recasting of inits ? recastings(...inits) : []) {
      const doubt = doubtOfRecasting(recasting, now.policy.policy);
      if (doubt !== undefined) {
        doubts.push(doubt);
        continue;
      }
      const found = await compareRecast(old.policy, now.policy, recasting, common, compile);
      for (const change of this.#withinLimit(found, now.policy)) accesses.push(change);
    }
    return { ...about, accesses, doubts, additions: inits ? additions(...inits) : [] };
  }

  async #accesses(old: Member, now: Member): Promise<readonly AccessChange[]> {
    const key = `${old.policyKey}\0${now.policyKey}`;
    const known = this.#known.get(key);
    if (known !== undefined) return known;
    for (const { name, surface, span } of now.policy.policy.classes.values()) {
      const before = old.policy.policy.classes.get(name);
      if (before) this.wire.compareSurfaces(name, before.surface, surface, span);
    }
    const accesses = this.#withinLimit(await comparePolicies(old.policy, now.policy, compile), now.policy);
    this.#known.set(key, accesses);
    return accesses;
  }

  #withinLimit(accesses: readonly AccessChange[] | undefined, { policy }: LoadedPolicy): readonly AccessChange[] {
    if (accesses === undefined) {
      const what = "the number of accesses to compare";
      this.#now.project.reporter.report("limit-exceeded", pathSpan(policy.path), { what, limit: maxAccesses });
    }
    return accesses ?? [];
  }
}
