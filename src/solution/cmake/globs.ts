import { isWithin } from "../../kernel/paths.js";
import { absolute, type ProjectFiles } from "./files.js";
import type { State } from "./state.js";
import { isKnown, piecesOf } from "./unknowns.js";
import { escapeRegex, regexFor } from "./values.js";

/** As long as a file's name may be. */
const longestName = "x".repeat(255);

function patternOf(glob: string): RegExp | undefined {
  const source = glob.replace(/\[!?[^\]]+\]|\*+|[^]/g, (piece) => {
    if (piece.startsWith("*")) return ".*";
    return piece === "?" ? "." : piece.length > 1 ? piece.replace("[!", "[^") : escapeRegex(piece);
  });
  return regexFor(`^${source}$`, longestName);
}

/** The paths that an absolute pattern matches. Undefined when it reaches outside the project. */
export function glob(files: ProjectFiles, pattern: string, { recursive = false } = {}): string[] | undefined {
  if (!isWithin(pattern, files.root)) return undefined;
  const segments = pattern.slice(files.root.length).split("/").filter(Boolean);
  let paths = [files.root];
  for (const [index, segment] of segments.entries()) {
    const isDeep = recursive && index === segments.length - 1;
    if (!isDeep && !/[*?[]/.test(segment)) {
      paths = paths.map((it) => absolute(it, segment)).filter((it) => (files.kindOf(it) ?? "absent") !== "absent");
      continue;
    }
    const regex = patternOf(segment);
    if (regex === undefined) return undefined;
    paths = (isDeep ? paths.flatMap((it) => foldersFrom(files, it)) : paths).flatMap((folder) =>
      files
        .list(folder)
        .filter(({ name, kind }) => (kind === "file" || !isDeep) && regex.test(name))
        .map(({ name }) => absolute(folder, name)),
    );
  }
  return paths.sort();
}

/** Links are not followed, as in CMake. */
function foldersFrom(files: ProjectFiles, folder: string): string[] {
  const inner = files.list(folder).flatMap(({ name, kind }) => (kind === "directory" ? absolute(folder, name) : []));
  return [folder, ...inner.filter((it) => files.real(it) === it).flatMap((it) => foldersFrom(files, it))];
}

/**
 * The project's paths that a text may name, with `suffix` after it. Where an option is part of the text, each path that
 * fits gives one of its values.
 */
export function possiblePaths(state: State, folder: string, text: string, suffix = ""): string[] {
  const { files, options } = state.context;
  if (isKnown(text)) return [absolute(folder, text)];
  return state.unknowns.possibleItems(text).flatMap((item) => {
    if (isKnown(item)) return absolute(folder, item);
    const [before = "", mark = "", after = "", ...more] = piecesOf(absolute(folder, item));
    const names = state.unknowns.optionsOf(mark, { guards: false });
    const [name] = names;
    if (name === undefined || names.length > 1 || more.length > 0) return [];
    return (glob(files, `${before}*${after}${suffix}`) ?? []).map((found) => {
      const path = found.slice(0, found.length - suffix.length);
      options.usesOf(name).paths.set(path.slice(before.length, path.length - after.length), path);
      return path;
    });
  });
}

/** The unknowns in a path. Where an option is a part of it, this notes which of its values name something. */
export function pathDoubts(state: State, folder: string, text: string): string {
  if (isKnown(text)) return "";
  if (state.unknowns.whole(text)?.option === undefined) possiblePaths(state, folder, text);
  return text;
}
