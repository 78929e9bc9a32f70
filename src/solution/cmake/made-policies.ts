import { posix } from "node:path";
import { kindOf, stemOf } from "../../source/file-kind.js";
import { groupBy } from "../../source/group-by.js";
import type { MadePolicy } from "../../source/settings.js";
import { absolute, buildFolder } from "./files.js";
import type { Copy, ImageCall } from "./findings.js";
import { pathDoubts } from "./globs.js";
import type { State } from "./state.js";

/** The copies that make a policy file, by its base name. */
function namesakes({ findings }: State): Copy[][] {
  const copies = findings.copies.filter(({ to }) => kindOf(to) === "psl");
  return [...groupBy(copies, ({ to }) => stemOf(to)).values()];
}

/** The unknowns that decide which of the project's files a made policy file stands for. */
export function madePolicyDoubts(state: State): string {
  const doubts = namesakes(state).flatMap((copies) =>
    copies.map(({ from, to, guard }) => {
      const isPlain = copies.length === 1 && stemOf(from) === stemOf(to);
      return (isPlain ? "" : guard) + pathDoubts(state, state.context.files.root, from);
    }),
  );
  return doubts.join("");
}

/** Of the copies to one place the last counts, and so do those before it that it may fail to replace. */
export function standingCopies(copies: readonly Copy[], call: ImageCall): readonly Copy[] {
  const sure = copies.findLastIndex(({ guard }) => call.guard.includes(guard));
  return copies.slice(Math.max(sure, 0));
}

/** Of namesakes, those in the image's own build folder count, if there are any. */
export function madePolicies(state: State, call: ImageCall): MadePolicy[] {
  const { files } = state.context;
  const byPlace = groupBy(state.findings.copies, ({ to }) => to);
  const sourcesOf = (place: string): string[] => {
    const paths = new Set([place]);
    for (const path of paths) for (const { from } of standingCopies(byPlace.get(path) ?? [], call)) paths.add(from);
    return [...paths].filter((it) => !byPlace.has(it) && files.kindOf(it) === "file");
  };
  const home = absolute(buildFolder, call.moment.variables.get("CMAKE_CURRENT_BINARY_DIR") ?? "");
  return namesakes(state).flatMap((copies) => {
    const places = [...new Set(copies.map(({ to }) => to))];
    const own = places.filter((it) => posix.dirname(it) === home);
    return (own.length > 0 ? own : places).flatMap((to) => {
      const name = [...posix.dirname(to).split("/"), stemOf(to)].join(".");
      const place = files.contains(to) ? files.shown(to) : undefined;
      return sourcesOf(to).map((source) => ({ name, source: files.shown(source), place }));
    });
  });
}
