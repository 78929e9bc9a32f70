import { posix } from "node:path";
import { kindOf } from "../../source/file-kind.js";
import type { Workspace } from "../../source/workspace.js";
import type { Command } from "../../syntax/cmake/ast.js";
import { Exploration } from "./explore.js";
import type { CMakeFacts, Image } from "./facts.js";
import { absolute, isUnder, ProjectFiles } from "./files.js";
import { imageCommand } from "./inclusion.js";
import { Budget } from "./limits.js";
import { Options } from "./options.js";
import { escapeRegex } from "./values.js";

export interface CMakeRequest {
  /** Nothing outside it is read. */
  readonly root: string;
  /** Every CMakeLists.txt that may be a top-level project, the outermost first. */
  readonly tops: readonly string[];
}

/** Characters from which a file is first searched for a way to an image, because evaluating it would take long. */
const longFile = 64 * 1024;

/** Evaluates the projects that may build an image. What cannot be followed is a warning. */
export function readCMake(workspace: Workspace, { root, tops }: CMakeRequest): CMakeFacts {
  const { settings, finder, reporter } = workspace;
  const files = new ProjectFiles(settings.host, root);
  const folderOf = (path: string): string => absolute(files.root, posix.dirname(files.relative(path)));
  const folders = tops.map(folderOf);
  const textOf = (folder: string): string => files.text(`${folder}/CMakeLists.txt`) ?? "";
  const policies = finder.list(root).files.filter((path) => kindOf(path) === "psl" || kindOf(path) === "cfg");
  const goals = [...new Set(policies.map(folderOf)), ...folders.filter((it) => imageCommand.test(textOf(it)))];
  const images: Image[] = [];
  const unexplored = new Set<string>();
  for (const folder of folders) {
    const isInner = folders.some((it) => it !== folder && isUnder(it, folder));
    const ahead = goals.filter((goal) => isUnder(folder, goal));
    if (ahead.length === 0 || isPart(files, folder) || !mayLead(textOf(folder), folder, ahead, isInner)) continue;
    const context = { files, options: new Options(), budget: new Budget(), defines: settings.defines };
    const exploration = new Exploration(context, folder);
    exploration.run();
    images.push(...exploration.images);
    for (const name of exploration.unexplored) unexplored.add(name);
    // A port's own build, which makes no image, is not ours to comment on.
    const hasOwnImage = folders.some(
      (it) => isUnder(folder, it) && imageCommand.test(textOf(it)) && !isProject(textOf(it), it !== folder),
    );
    if (exploration.images.length === 0 && !hasOwnImage && !imageCommand.test(textOf(folder))) continue;
    for (const { problem, span } of exploration.doubts) reporter.report("cmake-not-followed", span, { problem });
  }
  return { images, unexplored: [...unexplored], inputs: [...files.scripts.keys()].map((it) => files.shown(it)) };
}

function isProject(text: string, isInner: boolean): boolean {
  return (
    isInner &&
    (/^\s*cmake_minimum_required/im.test(text) || (/^\s*project\b/im.test(text) && /add_subdirectory/i.test(text)))
  );
}

function mayLead(text: string, folder: string, goals: readonly string[], isInner: boolean): boolean {
  if (isInner && !isProject(text, isInner)) return false;
  if (text.length < longFile || imageCommand.test(text)) return true;
  const steps = goals.map((goal) => escapeRegex(posix.relative(folder, goal).split("/")[0] ?? ""));
  return new RegExp(
    `(?:add_subdirectory|include)\\s*\\([^)]{0,200}\\b(?:${[...new Set(steps)].join("|")})\\b`,
    "i",
  ).test(text);
}

/** Whether a project that was read has the folder as a part, if only under other options. */
function isPart(files: ProjectFiles, folder: string): boolean {
  if (files.scripts.has(`${folder}/CMakeLists.txt`)) return true;
  const adds = (from: string, commands: readonly Command[] = []): boolean =>
    commands.some(({ name, args, body, otherwise }) =>
      name === "add_subdirectory"
        ? absolute(from, args[0]?.text ?? "") === folder
        : adds(from, body) || (otherwise !== undefined && adds(from, [otherwise])),
    );
  return [...files.scripts].some(([path, script]) => !("problem" in script) && adds(posix.dirname(path), script));
}
