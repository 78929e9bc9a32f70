import { banner } from "./generated-file.js";

function escapeForMake(path: string): string {
  return path.replace(/[ #:]/g, "\\$&").replaceAll("$", "$$$$").replaceAll("\n", "?");
}

/** A Make rule for the outputs, and an empty one for each input so that deleting an input does not break the build. */
export function dependencyFile(
  generator: string,
  source: string,
  outputs: readonly string[],
  inputs: readonly string[],
): string {
  const prerequisites = inputs.map(escapeForMake);
  const rule = [`${outputs.map(escapeForMake).join(" ")}:`, ...prerequisites].join(" \\\n  ");
  return [`# ${banner(generator, source)}`, rule, "", ...prerequisites.map((input) => `${input}:`), ""].join("\n");
}
