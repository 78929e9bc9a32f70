import { didYouMean, error, listOf, warning } from "../message.js";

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
  "cannot-confine": error<{ cause: string; remedy: string }>(
    "The tasks are to be confined, but this machine or the configuration does not allow it. None is started.",
    ({ cause }) => `cannot confine the tasks: ${cause}`,
    ({ remedy }) => remedy,
  ),
  "overlooked-config": error<{ key: string }>(
    "The configuration nearest to a solution protects it, but is not the one that the command's path leads to.",
    ({ key }) => `this configuration is nearest to the solution, but was not read, so its \`${key}\` would not hold`,
    "give the solution's own folder, by its real path",
  ),
  "side-channel": warning<{ from: string; to: string; path: string | undefined }>(
    "Two confined tasks share the network, or a path that one of them may write. The policy never sees what passes there.",
    ({ from, to, path }) =>
      `\`${from}\` can reach \`${to}\` through ${path === undefined ? "the network" : `\`${path}\``}, past the policy`,
    "open it to one task, and let the other call that one",
  ),
  "unused-task-settings": warning<{ task: string; suggestion: string | undefined }>(
    "The configuration's `tasks` names a task that the solution does not have.",
    ({ task }) => `the solution has no task \`${task}\`, so these settings have no effect`,
    didYouMean,
  ),
};
