import { basename } from "node:path";
import type { Init, Task } from "../init/model.js";
import { docComment, literal, stringLiteral } from "./escape.js";
import { type Code, enclosed, GeneratedFile } from "./generated-file.js";

function createTask({ name, className, path, args, env, fromSdk }: Task): Code {
  const fields = {
    name,
    className,
    path,
    args: args.length > 0 ? args : undefined,
    env: Object.keys(env).length > 0 ? env : undefined,
    fromSdk: fromSdk || undefined,
  };
  const entries = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${literal(value)}`,
  );
  return enclosed("einit.createTask({", entries, "});");
}

function call(method: string, ...args: string[]): string {
  return `einit.${method}(${args.map(stringLiteral).join(", ")});`;
}

/** The initializing program. */
export function emitEinit({ path, tasks, mounts }: Init): GeneratedFile {
  const file = new GeneratedFile("einit-ts", basename(path));
  const steps: Code[] = [
    [...mounts].map(([image, mountPoint]) => call("mountRomfs", image, mountPoint)),
    tasks.flatMap(createTask),
    tasks.flatMap(({ name, connections }) => connections.map(({ target, id }) => call("connect", name, target, id))),
    tasks.map(
      ({ name, waitFor }) =>
        `await einit.start(${stringLiteral(name)}${waitFor ? `, ${literal({ ...waitFor })}` : ""});`,
    ),
  ].filter((step) => step.length > 0);
  file.print([
    ...docComment("Creates the solution's tasks and channels, and starts the tasks."),
    `export default async function main(${steps.length === 0 ? "_" : ""}einit: ${file.importType("nk-ts/kernel", "Einit")}): Promise<void> {`,
    steps.flatMap((step, index) => (index === 0 ? step : ["", ...step])),
    "}",
  ]);
  return file;
}
