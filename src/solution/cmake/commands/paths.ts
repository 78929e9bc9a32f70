import { posix } from "node:path";
import { kindOf } from "../../../source/file-kind.js";
import { absolute } from "../files.js";
import type { Flow } from "../flow.js";
import { glob } from "../globs.js";
import type { State } from "../state.js";
import { isKnown } from "../unknowns.js";
import { after, type Handlers } from "./handler.js";

function component(path: string, part: string, base: string): string | undefined {
  const name = path.slice(path.lastIndexOf("/") + 1);
  const dot = part.includes("LAST") || part === "NAME_WLE" ? name.lastIndexOf(".") : name.indexOf(".");
  switch (part) {
    case "DIRECTORY":
    case "PATH": {
      const tidy = path.replace(/\/+/g, "/").replace(/(?<=.)\/$/, "");
      return tidy.includes("/") ? posix.dirname(tidy) : "";
    }
    case "NAME":
      return name;
    case "EXT":
    case "LAST_EXT":
      return dot < 0 ? "" : name.slice(dot);
    case "NAME_WE":
    case "NAME_WLE":
      return dot < 0 ? name : name.slice(0, dot);
    case "ABSOLUTE":
    case "REALPATH":
      return absolute(base, path);
    default:
      return undefined;
  }
}

function fileGlob(state: State, [name = "", ...args]: readonly string[], recursive: boolean): void {
  const { files } = state.context;
  const base = after(args, "RELATIVE");
  const hasFolders = !/^(?:false|off|0|no)$/i.test(after(args, "LIST_DIRECTORIES") ?? "");
  const takesValue = (text = ""): boolean => text === "RELATIVE" || text === "LIST_DIRECTORIES";
  const patterns = args.filter(
    (it, i) => !takesValue(it) && !takesValue(args[i - 1]) && it !== "CONFIGURE_DEPENDS" && it !== "FOLLOW_SYMLINKS",
  );
  const found = patterns.flatMap((pattern) => {
    state.context.budget.step();
    const paths = isKnown(pattern + (base ?? ""))
      ? glob(files, absolute(state.folder, pattern), { recursive })
      : undefined;
    if (paths === undefined) return state.unknown(pattern);
    const kept = hasFolders ? paths : paths.filter((it) => files.kindOf(it) === "file");
    return base === undefined ? kept : kept.map((it) => posix.relative(absolute(state.folder, base), it));
  });
  state.set(name, [...new Set(found)].sort().join(";"));
}

/** Only descriptions are kept track of. */
function copy(state: State, flow: Flow, from: string, to: string, isFilled: boolean): void {
  if (kindOf(from) === undefined && kindOf(to) === undefined) return;
  const source = absolute(state.folder, from);
  const made = absolute(state.buildFolder, to);
  const path = kindOf(made) === undefined && posix.extname(made) === "" ? `${made}/${posix.basename(source)}` : made;
  const moment = isFilled ? state.moment() : undefined;
  state.findings.copies.push({ from: source, to: path, moment, guard: flow.guard, span: state.span });
}

function file(state: State, [verb = "", ...args]: readonly string[], flow: Flow): void {
  const [a = "", b = "", c = ""] = args;
  const read = (): string | undefined => state.context.files.text(absolute(state.folder, a));
  switch (verb) {
    case "GLOB":
    case "GLOB_RECURSE":
      return fileGlob(state, args, verb === "GLOB_RECURSE");
    case "RELATIVE_PATH":
      return state.compute(a, args, () => posix.relative(b, c));
    case "REAL_PATH":
      return state.compute(b, args, () => absolute(after(args, "BASE_DIRECTORY") ?? state.folder, a));
    case "TO_CMAKE_PATH":
    case "TO_NATIVE_PATH":
      return state.compute(b, args, () => (/[:\\]|\/$/.test(a) ? undefined : a));
    case "READ":
      return state.compute(b, args, () => (args.length === 2 ? read() : undefined));
    case "STRINGS":
      return state.compute(b, args, () => {
        const text = args.length === 2 ? read() : undefined;
        return text === undefined || /[^\t\n -:<-~]|\n\n/.test(text)
          ? undefined
          : text.replace(/\n$/, "").replaceAll("\n", ";");
      });
    case "GENERATE":
      return copy(
        state,
        flow,
        after(args, "INPUT") ?? "",
        (after(args, "INPUT") && after(args, "OUTPUT")) || "",
        false,
      );
    case "COPY_FILE":
      return copy(state, flow, a, b, false);
    case "COPY":
      for (const it of args.slice(0, args.indexOf("DESTINATION"))) {
        copy(state, flow, it, `${after(args, "DESTINATION") ?? ""}/${posix.basename(it)}`, false);
      }
      return;
    default:
      for (const [index, it] of args.entries()) {
        const isSecond = index === 1 && /^(?:MD5|SHA.*|SIZE|TIMESTAMP|READ_SYMLINK)$/.test(verb);
        if (isSecond || /^(?:STATUS|LOG|RESULT\w*|\w+_VAR)$/.test(args[index - 1] ?? ""))
          state.set(it, state.unknown());
      }
  }
}

function cmakePath(state: State, [verb = "", name = "", ...args]: readonly string[]): void {
  const path = state.get(name) ?? "";
  const output = after(args, "OUTPUT_VARIABLE");
  const inputs = output === undefined ? args : args.slice(0, -2);
  const isQuery = /^(?:GET|HAS_|IS_|COMPARE|HASH|NATIVE_PATH)/.test(verb);
  state.compute(
    verb === "CONVERT" ? args[1] : isQuery ? args.at(-1) : (output ?? name),
    [verb === "SET" ? "" : path, ...args],
    () => {
      if (verb === "SET" && args.length === 1) return args[0];
      if (verb === "APPEND")
        return inputs.reduce((a, b) => (b.startsWith("/") || a === "" ? b : `${a.replace(/\/$/, "")}/${b}`), path);
      if (verb !== "GET" || /\/\.|^\.|\/\/|\/$/.test(path)) return undefined;
      const isLast = args[1] === "LAST_ONLY";
      const parts = {
        FILENAME: "NAME",
        PARENT_PATH: "PATH",
        STEM: isLast ? "NAME_WLE" : "NAME_WE",
        EXTENSION: isLast ? "LAST_EXT" : "EXT",
      };
      return component(path, Object.entries(parts).find(([key]) => key === args[0])?.[1] ?? "", "");
    },
  );
}

export const pathCommands: Handlers = {
  file,
  cmake_path: cmakePath,
  get_filename_component(state, args) {
    const [name, path = "", part = ""] = args;
    state.compute(name, args, () => component(path, part, absolute(state.folder, after(args, "BASE_DIR") ?? "")));
  },
  configure_file(state, [from = "", to = "", ...rest], flow) {
    copy(state, flow, from, to, !rest.includes("COPYONLY"));
  },
  aux_source_directory(state, [folder = "", name = ""]) {
    const entries = state.context.files.list(absolute(state.folder, folder));
    const found = entries.flatMap((it) => (/\.(?:c|cc|cpp|cxx)$/.test(it.name) ? `${folder}/${it.name}` : []));
    state.compute(name, [folder], () => [state.stored(name) ?? "", ...found].filter(Boolean).join(";"));
  },
};
