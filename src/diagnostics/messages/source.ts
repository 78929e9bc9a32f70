import { error, listOf, warning } from "../message.js";

export const sourceMessages = {
  "unreadable-file": error<{ reason: string }>(
    "A file or folder is missing or cannot be read.",
    ({ reason }) => `cannot read this path: ${reason}`,
  ),
  "binary-file": error("A description holds zero bytes, so it is not text.", "this is not a text file"),
  "file-not-examined": warning(
    "An `.idl` or `.yaml` file is unreadable, binary or too large, and neither its name nor its folder suggests a description.",
    "this file cannot be read as text, so it is left out without knowing whether it is a description",
    "name it on the command line to see the cause",
  ),
  "wrong-file-kind": error<{ expected: string }>(
    "A command was given a file of a kind that it does not take.",
    ({ expected }) => `expected ${expected}`,
  ),
  "limit-exceeded": error<{ what: string; limit: number }>(
    "The input passes one of the limits in [limits.md](limits.md).",
    ({ what, limit }) => `${what} passes the limit of ${limit.toLocaleString("en-US")}`,
  ),
  "merge-conflict": error<{ marker: string }>(
    "A file still holds the markers of a version-control merge.",
    ({ marker }) => `unresolved merge conflict marker \`${marker}\``,
    "keep one side of the conflict and delete the marker lines",
  ),
  "unset-variable": warning<{ text: string; name: string | undefined; setAt?: string | undefined }>(
    "A `.in` template uses something that only CMake would fill in. A warning in `check`, an error when generating.",
    ({ text }) => `\`${text}\` has no value`,
    ({ name, setAt }) => {
      const advice =
        name === undefined
          ? "only CMake can expand this: use an `@VARIABLE@` instead"
          : `set it with \`-D ${name}=VALUE\``;
      return setAt === undefined ? advice : `its value comes from ${setAt}, and cannot be known here; ${advice}`;
    },
  ),
  "ambiguous-name": error<{ name: string; paths: readonly string[] }>(
    "Several different files answer to one name and are equally near.",
    ({ name, paths }) => `\`${name}\` could mean ${listOf(paths, "or")}`,
    "pick one with `-I`",
  ),
  "unwritable-output": error<{ reason: string }>(
    "An output could not be written, or would have replaced a file that is not generated. Nothing was changed.",
    ({ reason }) => `cannot write this file: ${reason}`,
  ),
  "unsafe-dependency-path": error<{ part: string }>(
    "A path cannot be written into a dependency file so that Make, ninja and CMake all take it for that path. `nk-gen-ts` only warns, and writes no such file.",
    ({ part }) => `a dependency file cannot hold the \`${part}\` of this path`,
    "rename it, or give a relative path or a link that avoids it",
  ),
  "stale-output": error<{ state: string }>(
    "`build --check` found a generated file that a build would change.",
    ({ state }) => `this generated file is ${state}`,
    "run `nk-ts build`",
  ),
  "no-descriptions": error(
    "A path given to a command holds nothing to work on.",
    "no IDL, CDL, EDL, PSL or init description found here",
  ),
};
