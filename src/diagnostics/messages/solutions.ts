import { error, listOf, warning } from "../message.js";

const doubts = {
  fragment: (other: string) => `this file is taken for a whole policy, though \`${other}\` includes it`,
  tests: (other: string) => `this file is taken for the policy, though it looks like the tests of \`${other}\``,
  extended: (other: string) =>
    `this file is taken for the policy, though it adds rules to \`${other}\`, which may be one`,
  guessed: (other: string) => `this file is taken for the policy of \`${other}\` by its name alone`,
  skipped: (other: string) => `this init description has no policy: git ignores \`${other}\``,
};

export const solutionMessages = {
  "ambiguous-solution": error<{ problem: string; names: readonly string[] }>(
    "A command that works on one solution found none, or several.",
    ({ problem }) => problem,
    ({ names }) => (names.length === 0 ? undefined : `give \`--solution\` with ${listOf(names, "or", 64)}`),
  ),
  "doubtful-policy": warning<{ kind: keyof typeof doubts; other: string }>(
    "No CMake file says which policy is meant, and the names of the files may mislead.",
    ({ kind, other }) => doubts[kind](other),
    ({ kind, other }) =>
      kind === "skipped"
        ? `name \`${other}\` on the command line to use it`
        : kind === "extended"
          ? "name the file that is meant on the command line"
          : `if ${kind === "guessed" ? "another file" : `\`${other}\``} is the policy, name it`,
  ),
  "unused-fragment": warning(
    "A file is a part of a policy, and no policy includes it. Its rules have no effect, and it cannot be checked.",
    "no policy includes this file, so it was not checked",
    "include it with `use`, or remove it",
  ),
  "no-image": warning(
    "With the options that `-D` or the configuration fixes, CMake builds no image, so there is no solution.",
    "this file was left out: with these options, no image uses it",
    "change the options, or name the file",
  ),
  "outside-project": warning<{ name: string; path: string }>(
    "An image's policy includes a file that its CMake project neither holds nor names, and one of that name was found elsewhere.",
    ({ name, path }) => `\`${name}\` is taken from \`${path}\`, which is outside this CMake project`,
    "if that file is meant, add its folder with `-I`",
  ),
  "image-file-missing": warning<{ target: string; path: string }>(
    "A CMake command builds an image from a file that is not there.",
    ({ target, path }) => `the image \`${target}\` needs \`${path}\`, which does not exist`,
  ),
  "too-many-solutions": warning<{ options: readonly string[] }>(
    "The options of the CMake files or of a Ginger template have more combinations than [the limit](limits.md).",
    ({ options }) => `some combinations of ${listOf(options, "and")} were left out: there are too many`,
    "fix some of these options with `-D NAME=VALUE`",
  ),
  "unset-option": warning<{ options: readonly string[] }>(
    "A command on one solution, or `test` on a named policy, took a Ginger variable as undefined, though a value would change the policy.",
    ({ options }) => `the policy depends on ${listOf(options, "and")}, taken as undefined`,
    "give a value with `-D NAME=VALUE`, or an empty one with `-D NAME=`",
  ),
  "transport-left-out": warning<{ names: readonly string[]; needs: string }>(
    "`build` made everything but some transport code, whose layout or RIIDs depend on a description from the SDK.",
    ({ names, needs }) =>
      `no transport code was made for ${listOf(names, "and")}: it needs the description of \`${needs}\``,
    "add the SDK's include folder with `-I`",
  ),
  "no-module": warning(
    "`build` found no policy for the solution, so its output enforces nothing.",
    "no security module was made, since there is no policy here",
  ),
};
