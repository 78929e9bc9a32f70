import type { Command } from "../../syntax/cmake/ast.js";
import { absolute, buildFolder } from "./files.js";
import type { Flow, Way } from "./flow.js";
import { possiblePaths } from "./globs.js";
import type { State } from "./state.js";
import { isKnown } from "./unknowns.js";

/** What a command needs in order to run others. Each method gives false when control does not come out at the end. */
export interface Runner {
  readonly state: State;
  readonly flow: Flow;
  run(body: readonly Command[] | undefined): boolean;
  /** Runs something that counts towards the limit on depth. */
  deeper(way: Way): boolean;
  /** Runs a file or a function, which `return` leaves. */
  runUnit(body: readonly Command[]): boolean;
}

function setListFile(state: State, file: string | undefined, folder: string | undefined): void {
  state.set("CMAKE_CURRENT_LIST_FILE", file);
  state.set("CMAKE_CURRENT_LIST_DIR", folder);
}

function runFile(runner: Runner, path: string): boolean {
  const { state } = runner;
  const { files } = state.context;
  const script = files.script(path);
  if ("problem" in script) {
    const text = files.text(path);
    const names = [...(text ?? "").matchAll(/\b(?:set|option|list)\s*\(\s*(?:APPEND\s+)?(\w+)/gi)];
    for (const [, name = ""] of names) state.set(name, state.unknowns.add({ span: script.span }));
    const isOurs = text === undefined || /_kos_|_kss_|\bnk_|_nk_|_edl|EXTRA_|add_subdirectory/i.test(text);
    if (isOurs) state.findings.doubts.push({ ...script, isUnread: text === undefined });
    return true;
  }
  const [outerFile, outerFolder] = [
    state.scope.get("CMAKE_CURRENT_LIST_FILE"),
    state.scope.get("CMAKE_CURRENT_LIST_DIR"),
  ];
  setListFile(state, path, path.slice(0, path.lastIndexOf("/")) || "/");
  const result = runner.runUnit(script);
  setListFile(state, outerFile, outerFolder);
  return result;
}

/** Runs the one path that is meant; or, where that is not known, any one of them or none. */
function runAny(runner: Runner, text: string, paths: readonly string[], run: (path: string) => boolean): boolean {
  if (isKnown(text)) return paths.every(run);
  return paths.length === 0 || runner.flow.branch(text, [...paths.map((path) => () => run(path)), () => true]);
}

/** A file that is not in the project is one of CMake's modules or the SDK's. */
export function include(runner: Runner, [name = "", ...rest]: readonly string[]): boolean {
  const { state } = runner;
  const modules = state.stored("CMAKE_MODULE_PATH") ?? "";
  // Most are the SDK's, and need no look at the disk.
  if (modules === "" && rest.length === 0 && /^platform(?:\/\w+)?$/.test(name)) return true;
  const isFile = (path: string): boolean => state.context.files.kindOf(path) === "file";
  const folders = name.startsWith("/") ? [] : state.unknowns.possibleItems(modules).filter(isKnown);
  const isBare = state.unknowns.whole(name)?.option !== undefined;
  const asModule = folders.flatMap((it) => possiblePaths(state, absolute(state.folder, it), `${name}.cmake`));
  const paths = isBare ? [] : [...asModule, ...possiblePaths(state, state.folder, name)].filter(isFile);
  const result = rest.includes("RESULT_VARIABLE") ? rest[rest.indexOf("RESULT_VARIABLE") + 1] : undefined;
  state.compute(result, [name], () => paths[0]);
  return runAny(runner, name, isKnown(name) ? paths.slice(0, 1) : paths, (path) => runFile(runner, path));
}

export function addSubdirectory(runner: Runner, [name = "", ...rest]: readonly string[]): boolean {
  const { state } = runner;
  const { files, options } = state.context;
  const output = rest.find((it) => it !== "EXCLUDE_FROM_ALL" && it !== "SYSTEM");
  // With a build folder of its own, a bare option is a path to somewhere else.
  if (output !== undefined && state.unknowns.whole(name)?.option !== undefined) return true;
  const folders = possiblePaths(state, state.folder, name, "/CMakeLists.txt").filter(
    (it) => files.kindOf(`${it}/CMakeLists.txt`) === "file" && !state.openFolders.includes(it),
  );
  if (!isKnown(name) && folders.length === 0) {
    state.findings.unfollowed.push({ problem: "the folder that is added here is not known", span: state.span });
  }
  if (isKnown(name) && state.choices.size === 0) for (const it of folders) options.addedFolders.add(it);
  return runAny(runner, name, folders, (folder) => {
    const build = absolute(state.buildFolder, output ?? folder.slice(state.folder.length + 1));
    return state.nested(() => enterFolder(runner, folder, build));
  });
}

/** Runs a folder's CMakeLists.txt. The project's top folder has no build folder given. */
export function enterFolder(runner: Runner, folder: string, build: string | undefined): boolean {
  const { state } = runner;
  const outer = [state.folder, state.buildFolder] as const;
  [state.folder, state.buildFolder] = [folder, build ?? buildFolder];
  for (const prefix of build === undefined ? ["CMAKE", "CMAKE_CURRENT"] : ["CMAKE_CURRENT"]) {
    state.set(`${prefix}_SOURCE_DIR`, folder);
    state.set(`${prefix}_BINARY_DIR`, state.buildFolder);
  }
  state.openFolders.push(folder);
  const result = runFile(runner, `${folder}/CMakeLists.txt`);
  state.openFolders.pop();
  [state.folder, state.buildFolder] = outer;
  return result;
}
