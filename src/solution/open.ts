import { dirname } from "node:path";
import { nodeHost } from "../source/node-host.js";
import type { Options } from "./options.js";
import { Project } from "./project.js";
import { Session } from "./session.js";

export function openProject(paths: readonly string[], options: Options, generating: boolean): Project {
  return new Project(new Session(options, { paths, generating, indexing: true }), paths);
}

/** For a command on one solution. A file picks the solution, and its folder is searched for the rest of it. */
export function openSolution(path: string, options: Options, generating: boolean): Project {
  const isFile = (options.host ?? nodeHost).stat(path)?.kind === "file";
  return openProject(isFile ? [path, dirname(path)] : [path], options, generating);
}
