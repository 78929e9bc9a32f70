import { didYouMean, error, type Unknown, warning } from "../message.js";

export const initMessages = {
  "yaml-syntax": error<{ problem: string; hint?: string }>(
    "A file is not well-formed YAML.",
    ({ problem }) => problem,
    ({ hint }) => hint,
  ),
  "yaml-schema": error<{ problem: string; suggestion?: string | undefined; hint?: string | undefined }>(
    "An init description or `nk.config.yaml` has a misspelt or missing key, or a value of the wrong kind.",
    ({ problem }) => problem,
    ({ suggestion, hint }) => hint ?? didYouMean({ suggestion }),
  ),
  "unknown-init-key": warning<Unknown>(
    "An init description has a key that is ignored, as the vendor's einit ignores it. One within two letters of a known key is an error.",
    ({ name }) => `unknown key \`${name}\` is ignored`,
    didYouMean,
  ),
  "repeated-channel": warning<{ id: string; first: string }>(
    "A task lists one channel twice, with the same target. It is made once.",
    ({ id }) => `the channel \`${id}\` is listed again`,
    ({ first }) => `the first is at ${first}`,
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
  "header-not-found": warning<{ path: string; name: string }>(
    "The file that holds a channel's name is missing. A warning in `check`, an error when generating.",
    ({ path }) => `cannot find \`${path}\``,
    ({ name }) => `add its folder with \`-I\`, or give the value with \`-D ${name}=VALUE\``,
  ),
  "channel-name-assumed": warning<{ name: string }>(
    "No header gives the value of a `var`, so the channel takes the constant's name. For the SDK's constants, only generators say so.",
    ({ name }) => `the value of \`${name}\` is not known, so the channel is named \`${name}\``,
    ({ name }) => `give the value with \`-D ${name}=VALUE\``,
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
