import { posix } from "node:path";
import { isWithin } from "../../kernel/paths.js";
import type { Command } from "../../syntax/cmake/ast.js";
import { absolute, type ProjectFiles } from "./files.js";

const imageCommand = /build_kos_\w+_image|add_kss_pal_qemu_tests/i;
/** What a folder shows when its image command is in a file that it includes. */
const signOfImage = /build_kos_|add_kss_pal|\.psl|include\s*\([^)\n]{0,200}(?:platform|kos|image)/i;
/** Characters from which a file is searched for a way to an image, because evaluating it would take long. */
const longFile = 64 * 1024;

/** Tells, by a look at their text, which folders are top-level projects that may build an image. */
export class Tops {
  readonly #files: ProjectFiles;
  readonly #folders: ReadonlySet<string>;
  readonly #promising: readonly string[];
  /** The folders that the files parsed so far add by name, under any options. */
  readonly #added = new Set<string>();
  #scanned = 0;

  constructor(files: ProjectFiles, folders: readonly string[]) {
    this.#files = files;
    this.#folders = new Set(folders);
    this.#promising = folders.filter((it) => this.#text(it).length < longFile && signOfImage.test(this.#text(it)));
  }

  isWorthReading(folder: string): boolean {
    if (this.#projectOf(folder) !== folder || this.isPart(folder)) return false;
    const ahead = this.#promising.filter((it) => isWithin(it, folder));
    const text = this.#text(folder);
    if (text.length < longFile) return ahead.length > 0 || this.#outerOf(folder) === undefined;
    const steps = new Set(ahead.map((it) => posix.relative(folder, it).split("/")[0]));
    const leads = (it: string): boolean =>
      imageCommand.test(it) || argumentsIn(it, "add_subdirectory").some((path) => steps.has(path.split("/")[0]));
    return (
      leads(text) || argumentsIn(text, "include").some((it) => leads(this.#files.text(absolute(folder, it)) ?? ""))
    );
  }

  /** The folders with an image command that would belong to a project. */
  imageFoldersOf(project: string): string[] {
    const folders = new Set([project, ...this.#promising]);
    return [...folders].filter((it) => this.#projectOf(it) === project && imageCommand.test(this.#text(it)));
  }

  /** Whether a project that was read has the folder as a part, if only under other options. */
  isPart(folder: string): boolean {
    const { scripts } = this.#files;
    if (scripts.has(`${folder}/CMakeLists.txt`)) return true;
    for (const [path, script] of [...scripts].slice(this.#scanned)) {
      if (!("problem" in script)) this.#scan(posix.dirname(path), script);
    }
    this.#scanned = scripts.size;
    return this.#added.has(folder);
  }

  #scan(folder: string, commands: readonly Command[]): void {
    for (const { name, args, body, otherwise } of commands) {
      if (name === "add_subdirectory") this.#added.add(absolute(folder, fromHere(args[0]?.text ?? "")));
      if (body !== undefined) this.#scan(folder, otherwise === undefined ? body : [...body, otherwise]);
    }
  }

  /** The nearest folder, from this one outwards, that looks like a project of its own. */
  #projectOf(folder: string): string {
    const outer = this.#outerOf(folder);
    if (outer === undefined) return folder;
    const text = this.#text(folder);
    const isOwn =
      /^[ \t]*cmake_minimum_required/im.test(text) ||
      (/^[ \t]*project\b/im.test(text) && /add_subdirectory/i.test(text));
    return isOwn ? folder : this.#projectOf(outer);
  }

  #outerOf(folder: string): string | undefined {
    const parent = posix.dirname(folder);
    return parent === folder ? undefined : this.#folders.has(parent) ? parent : this.#outerOf(parent);
  }

  #text(folder: string): string {
    return this.#files.text(`${folder}/CMakeLists.txt`) ?? "";
  }
}

function fromHere(path: string): string {
  return path.replace(/^(?:\$\{\w+_DIR\}|\.)\//, "");
}

/** The first argument of each call of a command. */
function argumentsIn(text: string, command: string): string[] {
  return [...text.matchAll(new RegExp(`${command}\\s*\\(\\s*"?([^\\s")]+)`, "gi"))].map(([, it = ""]) => fromHere(it));
}
