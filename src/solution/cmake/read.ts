import { posix } from "node:path";
import type { Workspace } from "../../source/workspace.js";
import { Exploration } from "./explore.js";
import type { CMakeFacts, Image } from "./facts.js";
import { absolute, ProjectFiles } from "./files.js";
import { Budget } from "./limits.js";
import { Options } from "./options.js";
import { Tops } from "./tops.js";

export interface CMakeRequest {
  /** Nothing outside it is read. */
  readonly root: string;
  /** Every CMakeLists.txt that may be a top-level project, the outermost first. */
  readonly tops: readonly string[];
}

/** Evaluates the projects that may build an image. What cannot be followed is a warning. */
export function readCMake({ settings, reporter }: Workspace, request: CMakeRequest): CMakeFacts {
  const files = new ProjectFiles(settings.host, request.root);
  const folders = request.tops.map((path) => absolute(files.root, posix.dirname(files.relative(path))));
  const tops = new Tops(files, folders);
  const explorations: Exploration[] = [];
  for (const folder of folders) {
    if (!tops.isWorthReading(folder)) continue;
    const context = { files, options: new Options(), budget: new Budget(), defines: settings.defines };
    const exploration = new Exploration(context, folder);
    exploration.run();
    explorations.push(exploration);
    const imageFolders = tops.imageFoldersOf(folder);
    // A port's own build, which makes no image, is not ours to comment on.
    const mayHaveImage = imageFolders.length > 0 || exploration.doubts.some(({ isUnread }) => isUnread === true);
    if (exploration.images.length === 0 && !mayHaveImage) continue;
    const hasMissed = imageFolders.some((it) => !tops.isPart(it));
    for (const { problem, span } of [...exploration.doubts, ...(hasMissed ? exploration.unfollowed : [])]) {
      reporter.report("cmake-not-followed", span, { problem });
    }
  }
  return {
    images: explorations.flatMap((it): Image[] => it.images),
    unexplored: [...new Set(explorations.flatMap((it) => [...it.unexplored]))],
    inputs: [...files.scripts.keys()].map((it) => files.shown(it)),
  };
}
