import { pathSpan } from "../diagnostics/span.js";
import { groupBy } from "../source/group-by.js";
import type { CMakeFacts, Image } from "./cmake/facts.js";
import { readCMake } from "./cmake/read.js";
import { extentOf } from "./extent.js";
import type { StatedImage } from "./plan.js";
import type { Session } from "./session.js";

/** What the CMake files around some paths state. */
export interface Statements extends Pick<CMakeFacts, "inputs"> {
  readonly images: readonly StatedImage[];
  /** Of a file that no image uses: one would, had no flag fixed an option. Such a file is no solution by itself. */
  readonly isRuledOut: (path: string) => boolean;
}

export function statementsOf(base: Session, paths: readonly string[]): Statements {
  const { settings, sources } = base.workspace;
  const { images, inputs } = readProjects(base, paths);
  const hasFlags = settings.defines.size > 0 && inputs.length > 0;
  let unfixed: readonly Image[] | undefined;
  const withNoFlag = (): readonly Image[] =>
    (unfixed ??= hasFlags ? readProjects(base.fork({ defines: new Map() }), paths).images : images);
  let usable: ReadonlySet<string> | undefined;
  const isRuledOut = (path: string): boolean => {
    if (!hasFlags) return false;
    usable ??= new Set(
      withNoFlag()
        .flatMap(({ init, policies }) => [init ?? [], policies].flat())
        .map((file) => sources.identify(file)),
    );
    return usable.has(sources.identify(path));
  };
  const stated = [...groupBy(images, ({ project }) => project)].flatMap(([project, own]) =>
    withGingerRoles(own, () => [...own, ...withNoFlag().filter((it) => it.project === project)]),
  );
  return { images: stated, inputs, isRuledOut };
}

/** `family` gives the images of one project under every choice of options, which may take a second reading. */
function withGingerRoles(images: readonly Image[], family: () => readonly Image[]): StatedImage[] {
  let names: { readonly given: ReadonlySet<string>; readonly options: ReadonlySet<string> } | undefined;
  const known = (): NonNullable<typeof names> =>
    (names ??= {
      given: new Set(family().flatMap(({ gingerDefinitions }) => [...gingerDefinitions.keys()])),
      options: new Set(family().flatMap(({ assumptions }) => assumptions.map(({ name }) => name))),
    });
  return images.map((image) => ({
    ...image,
    isWithheld: (name) => !image.hasUnknownDefinitions && !image.gingerDefinitions.has(name) && known().given.has(name),
    isDerived: (name) => known().given.has(name) && known().options.has(name),
  }));
}

/** Reads the CMake files above and under the paths. */
function readProjects({ workspace, reporter }: Session, paths: readonly string[]): Omit<CMakeFacts, "unexplored"> {
  const { settings, sources, finder } = workspace;
  const projects = new Map<string, { root: string; tops: Map<string, string> }>();
  for (const path of paths) {
    const kind = settings.host.stat(path)?.kind;
    if (kind === undefined) continue;
    const { root, cmakeLists } = extentOf(settings.host, path);
    const project = projects.get(sources.identify(root)) ?? { root, tops: new Map<string, string>() };
    projects.set(sources.identify(root), project);
    for (const top of [...cmakeLists, ...(kind === "directory" ? finder.list(path).cmakeLists : [])]) {
      if (!project.tops.has(sources.identify(top))) project.tops.set(sources.identify(top), top);
    }
  }
  const facts = [...projects.values()].flatMap(({ root, tops }) => {
    const [first] = tops.values();
    if (first === undefined) return [];
    const request = { root, tops: [...tops.values()] };
    const key = JSON.stringify(["cmake", request, [...settings.defines]]);
    const read = workspace.cache.once(key, settings.host, reporter, (host, held) =>
      readCMake({ ...workspace, settings: { ...settings, host }, reporter: held }, request),
    );
    if (read.unexplored.length > 0)
      reporter.report("too-many-solutions", pathSpan(first), { options: read.unexplored });
    return read;
  });
  return { images: facts.flatMap(({ images }) => images), inputs: facts.flatMap(({ inputs }) => inputs) };
}
