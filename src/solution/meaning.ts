import { dirname } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import { discover, type Found } from "./discover.js";
import { extentOf } from "./extent.js";
import type { Plan, StatedImage } from "./plan.js";
import { Planner } from "./planner.js";
import { sessionFor } from "./reading.js";
import type { Session } from "./session.js";
import { type Statements, statementsOf } from "./statements.js";
import { Survey } from "./survey.js";

/** The solutions that a command's paths mean. */
export interface Meaning {
  readonly plans: readonly Plan[];
  /** Parts of a policy that nothing includes. */
  readonly fragments: readonly string[];
  /** Every image of the CMake projects around the paths. */
  readonly images: readonly StatedImage[];
  readonly cmakeFiles: readonly string[];
  /** Sessions that have already checked a plan's policy, and found it sound. */
  readonly checked: ReadonlyMap<Plan, Session>;
}

/** With `isChoice`, a named file chooses among the solutions of its folder. Otherwise each path adds its own. */
export function meaningOf(
  base: Session,
  paths: readonly string[],
  found: readonly Found[],
  isChoice: boolean,
): Meaning {
  const { host } = base.workspace.settings;
  const folders = paths.filter((path) => host.stat(path)?.kind === "directory");
  const statements = statementsOf(base, paths);
  const home = folders[0] ?? dirname(paths[0] ?? ".");
  const planner = new Planner(new Survey(base, isChoice ? found : withPoliciesBeside(base, found)), statements, home);
  const named = found.filter(({ kind, isNamed }) => isNamed && ["yaml", "psl", "cfg"].includes(kind));
  const checked = new Map<Plan, Session>();
  const known = { images: statements.images, cmakeFiles: statements.inputs, checked };

  const [choice] = isChoice ? named : [];
  if (choice !== undefined) {
    const plans = choice.kind === "yaml" ? planner.ofInit(choice.path) : planner.ofPolicy(choice.path);
    return { ...known, plans, fragments: [] };
  }

  const namedInits = named.filter(({ kind }) => kind === "yaml").flatMap(({ path }) => planner.ofInit(path));
  const systems = [...planner.systemsUnder(folders, isChoice), ...namedInits];
  const taken = new Set(systems.map(({ policy }) => policy));
  const namedPolicies = named.flatMap(({ kind, path }) => {
    if (kind === "yaml" || taken.has(path)) return [];
    const stated = planner.statedFor(path);
    if (stated.length > 0) return stated;
    const alone = planner.alone(path);
    const [usual] = alone;
    if (usual === undefined) return [];
    const trial = sessionFor(base, usual);
    const { isSound, context } = trial.policies.load(path);
    const wholes = isSound && context.text.unsetVariables.length === 0 ? [] : including(base, path, statements);
    if (wholes.length === 0) checked.set(usual, trial);
    return wholes.length > 0 ? wholes : alone;
  });
  const { plans, fragments } = planner.policiesUnder(folders, [...systems, ...namedPolicies]);
  if (systems.length + namedPolicies.length + plans.length === 0) {
    for (const { path } of found) if (statements.isRuledOut(path)) base.reporter.report("no-image", pathSpan(path), {});
  }
  return { ...known, plans: distinct(base, [...systems, ...namedPolicies, ...plans]), fragments };
}

/** Adds the policies near each named init description, with which it may pair. */
function withPoliciesBeside(base: Session, found: readonly Found[]): readonly Found[] {
  const inits = found.filter(({ kind, isNamed }) => isNamed && kind === "yaml");
  if (inits.length === 0) return found;
  const { workspace } = base.fork();
  const identify = (path: string): string => workspace.sources.identify(path);
  const known = new Set(found.map(({ path }) => identify(path)));
  const near = discover(workspace, [...new Set(inits.map(({ path }) => dirname(path)))]);
  return [
    ...found,
    ...near.filter(({ kind, path }) => (kind === "psl" || kind === "cfg") && !known.has(identify(path))),
  ];
}

/** The solutions of a file's project whose policy includes it, unless it is the policy of one. */
function including(base: Session, path: string, statements: Statements): Plan[] {
  const scratch = base.fork();
  const { sources, settings } = scratch.workspace;
  const { root } = extentOf(settings.host, path);
  const survey = new Survey(scratch, discover(scratch.workspace, [root]));
  if (survey.includersOf(path).length === 0) return [];
  const planner = new Planner(survey, statements, root);
  const systems = planner.systemsUnder([root]);
  const isIt = (file: string | undefined): boolean =>
    file !== undefined && sources.identify(file) === sources.identify(path);
  if (systems.some(({ policy }) => isIt(policy))) return [];
  return [...systems, ...planner.policiesUnder([root], systems).plans].filter((plan) => {
    return plan.policy !== undefined && sessionFor(base, plan).policies.textOf(plan.policy).files.slice(1).some(isIt);
  });
}

function distinct({ workspace: { sources } }: Session, plans: readonly Plan[]): Plan[] {
  const keyOf = ({ init, policy, origins, branch }: Plan): string =>
    JSON.stringify([[init, policy].map((it) => it && sources.identify(it)), [...branch], origins[0]]);
  return [...new Map(plans.map((plan) => [keyOf(plan), plan])).values()];
}
