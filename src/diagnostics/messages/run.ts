import { error, listOf } from "../message.js";

export const runMessages = {
  "program-not-found": error<{ task: string; path: string }>(
    "`run` finds no program for a task of the init description.",
    ({ task, path }) => `cannot find the program \`${path}\` of task \`${task}\``,
    ({ path }) => `write \`src/${path}.ts\`, or name another file with \`path\``,
  ),
  "ambiguous-program": error<{ task: string; files: readonly string[] }>(
    "Several files could be the program of a task.",
    ({ task, files }) => `the program of task \`${task}\` could be ${listOf(files, "or")}`,
    "give its folder in `path`",
  ),
  "program-fault": error<{ problem: string }>(
    "A task's program has a syntax error, or imports something that is not there.",
    ({ problem }) => problem,
  ),
};
