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

/** Of the files made in one place, the last counts. Of namesakes, those in the image's own build folder do, if any. */
export function madePolicies(state: State, call: ImageCall): MadePolicy[] {
  const { files } = state.context;
  const sources = new Map(state.findings.copies.map(({ from, to }) => [to, from]));
  const sourceOf = (path: string, left = sources.size): string => {
    const from = sources.get(path);
    return from === undefined || left === 0 ? path : sourceOf(from, left - 1);
  };
  const home = absolute(buildFolder, call.moment.variables.get("CMAKE_CURRENT_BINARY_DIR") ?? "");
  return namesakes(state).flatMap((copies) => {
    const places = [...new Set(copies.map(({ to }) => to))];
    const own = places.filter((it) => posix.dirname(it) === home);
    return (own.length > 0 ? own : places).flatMap((to) => {
      const source = sourceOf(to);
      if (files.kindOf(source) !== "file") return [];
      const name = [...posix.dirname(to).split("/"), stemOf(to)].join(".");
      return { name, source: files.shown(source), place: files.contains(to) ? files.shown(to) : undefined };
    });
  });
}
