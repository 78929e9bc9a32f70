import { dirname } from "node:path";
import type { FileCache } from "../source/file-cache.js";
import { nodeHost } from "../source/node-host.js";
import type { Options } from "./options.js";
import { Project } from "./project.js";
import { Session } from "./session.js";

/** For a command on all the solutions under some paths. */
export function openProject(
  paths: readonly string[],
  options: Options,
  generating: boolean,
  cache?: FileCache,
): Project {
  const base = Session.start(options, { paths, generating, indexing: true }, cache);
  return new Project(base, { paths, isChoice: false, solution: options.solution });
}

/** For a command on one solution. A file picks the solution, and its folder is searched for the rest of it. */
export function openSolution(path: string, options: Options, generating: boolean): Project {
  const isFile = (options.host ?? nodeHost).stat(path)?.kind === "file";
  const paths = isFile ? [path, dirname(path)] : [path];
  const base = Session.start(options, { paths, generating, indexing: true });
  return new Project(base, { paths, isChoice: true, solution: options.solution });
}
