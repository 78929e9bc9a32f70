import { didYouMean, error, type Unknown, warning } from "../message.js";

export const initMessages = {
  "yaml-syntax": error<{ problem: string; hint?: string }>(
    "A file is not well-formed YAML.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "yaml-schema": error<{ problem: string; suggestion?: string | undefined }>(
    "An init description or `nk.config.yaml` has an unknown or missing key, or a value of the wrong kind.",
    ({ problem }) => problem,
    ({ suggestion }) => didYouMean({ suggestion }),
  ),
  "unknown-task": error<Unknown & { confusedWith: "process class" | "path" | undefined }>(
    "A `target`, `before` or `after` names no task.",
    ({ name, confusedWith }) =>
      confusedWith ? `\`${name}\` is a ${confusedWith}, not a task` : `unknown task \`${name}\``,
    (it) => (it.confusedWith ? `use the task's name, \`${it.suggestion ?? ""}\`` : didYouMean(it)),
  ),
  "start-order-cycle": error<{ cycle: readonly string[] }>(
    "`before` and `after` ask for an order that cannot be met.",
    ({ cycle }) => `each of these tasks must start after the next: ${cycle.join(" -> ")}`,
  ),
  "value-too-large": error<{ what: string; size: number; limit: number }>(
    "An argument or environment variable is longer than KasperskyOS allows.",
    ({ what, size, limit }) => `${what} has ${size} bytes, and the most is ${limit}`,
  ),
  "header-not-found": warning<{ path: string }>(
    "The file that holds a channel's name is missing. A warning in `check`, an error when generating.",
    ({ path }) => `cannot find \`${path}\``,
    "add its folder with `-I`",
  ),
  "channel-constant": error<{ name: string; path: string; problem: string }>(
    "The file that `{var, include}` names does not give the constant one text value.",
    ({ name, path, problem }) => `\`${name}\` ${problem} in \`${path}\``,
    ({ name }) => `expected \`#define ${name} "text"\` or \`export const ${name} = "text"\``,
  ),
  "class-not-in-policy": warning<{ name: string; policy: string }>(
    "A task's process class is not declared in the policy, so its start is denied.",
    ({ name, policy }) => `\`${policy}\` does not declare \`${name}\`, so this task cannot start`,
    ({ name }) => `add \`use EDL ${name}\` to the policy`,
  ),
};
