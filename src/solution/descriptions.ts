import { dirname } from "node:path";
import { pathSpan } from "../diagnostics/span.js";
import { declaredName, isTemplate, kindOf, stemOf } from "../source/file-kind.js";
import { groupBy } from "../source/group-by.js";
import { type Container, lastPart, type Package } from "../spec/model.js";
import type { SpecKind } from "../spec/specs.js";
import { isWithin } from "./extent.js";
import type { Project } from "./project.js";
import type { Session } from "./session.js";
import type { Solution } from "./solution.js";

interface Description {
  readonly kind: SpecKind;
  readonly path: string;
}

function descriptionsAmong(paths: readonly string[]): Description[] {
  return paths.flatMap((path) => {
    const kind = kindOf(path);
    return kind === "idl" || kind === "cdl" || kind === "edl" ? { kind, path } : [];
  });
}

function load(project: Project, session: Session, { kind, path }: Description): (Package | Container)[] {
  session.progress(`checking ${path}`);
  return [session.specs.load(kind, path, undefined, kind === "edl" && isRenamed(project, path)) ?? []].flat();
}

/** The file declares a class that is not its own, and a policy's `task class X : link` has put that aside. */
function isRenamed(project: Project, path: string): boolean {
  const { sources } = project.base.workspace;
  if (isTemplate(path) || lastPart(declaredName(sources.peek(path) ?? "", "edl") ?? stemOf(path)) === stemOf(path))
    return false;
  const isIt = (it: Container): boolean => !it.faulty && sources.identify(it.path) === sources.identify(path);
  return project.solutions().some(({ policy }) => [...(policy?.context.classes.descriptions ?? [])].some(isIt));
}

/**
 * Checks every IDL, CDL and EDL file that was found, with the values of the solution that it belongs to: one that has
 * read it, or whose CMake files name it, or else whose project holds it.
 */
export function checkDescriptions(project: Project): (Package | Container)[] {
  const identify = (path: string): string => project.base.workspace.sources.identify(path);
  const stated = project.solutions().filter(({ plan }) => plan.images.length > 0);
  const owners = new Map<string, Solution>();
  for (const solution of stated.toReversed()) {
    for (const path of namedBy(solution)) owners.set(identify(path), solution);
  }
  for (const solution of stated.toReversed()) {
    for (const path of solution.policy?.policy.inputs ?? []) owners.set(identify(path), solution);
  }
  const homes = stated
    .map((solution) => ({ solution, folder: identify(solution.plan.images[0]?.project ?? ".") }))
    .sort((a, b) => b.folder.length - a.folder.length);
  return descriptionsAmong(project.found.map(({ path }) => path)).flatMap((description) => {
    const identity = identify(description.path);
    const owner = owners.get(identity) ?? homes.find(({ folder }) => isWithin(identity, folder))?.solution;
    return load(project, owner?.session ?? project.sessionAround(description.path), description);
  });
}

function namedBy({ plan }: Solution): string[] {
  return [...new Set(plan.images.flatMap(({ descriptions }) => descriptions))];
}

/**
 * The descriptions of one solution: those that its CMake files name, and those that were found, but for the ones of other
 * solutions and the namesakes that it does not mean.
 */
export function descriptionsOf(project: Project, solution: Solution): (Package | Container)[] {
  const { plan, session } = solution;
  const { sources, finder, settings } = session.workspace;
  const identify = (path: string): string => sources.identify(path);
  const homeOf = ({ images, init, policy }: Solution["plan"]): string =>
    identify(images[0]?.project ?? dirname(init ?? policy ?? "."));
  const home = homeOf(plan);
  const elsewhere = [
    ...project.allSolutions.filter((it) => it.plan.init !== undefined).map((it) => homeOf(it.plan)),
    ...project.meaning.images.map((image) => identify(image.project)),
  ];
  const foreign = [...new Set(elsewhere)].filter((folder) => !isWithin(home, folder));
  const isOwn = (path: string): boolean =>
    (plan.images.length === 0 || isWithin(identify(path), home)) &&
    !foreign.some((folder) => isWithin(identify(path), folder));
  const named = namedBy(solution).filter((path) => settings.host.stat(path)?.kind === "file");
  const paths = [...project.found.map(({ path }) => path).filter(isOwn), ...named, ...(solution.init?.inputs ?? [])];
  const all = descriptionsAmong([...new Map(paths.toReversed().map((it) => [identify(it), it])).values()].reverse());
  const nameOf = ({ kind, path }: Description): string | undefined => declaredName(sources.peek(path) ?? "", kind);
  const from = plan.policy ?? plan.init ?? ".";
  return [...groupBy(all, (it) => `${it.kind} ${nameOf(it) ?? it.path}`).values()].flatMap((namesakes) => {
    const [{ kind, path }] = namesakes;
    const name = nameOf(namesakes[0]);
    const meant = namesakes.length > 1 && name !== undefined && finder.find({ kind, name, from, span: pathSpan(path) });
    return (typeof meant === "string" ? [{ kind, path: meant }] : namesakes).flatMap((it) =>
      load(project, session, it),
    );
  });
}
