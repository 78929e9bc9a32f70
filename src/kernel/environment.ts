// A task's arguments and variables: from init.yaml, the boot arguments and the Env program.
import { decodeJson, type TaskEnvironment } from "../runtime/task/protocol.js";
import { bootArgument } from "./boot-argument.js";
import type { TaskSpec } from "./einit.js";
import type { Task } from "./task.js";

const envClass = "env.Env";
export const envMethod = { endpoint: "env", method: "Get" };

/** Undefined when the text names a boot argument that has neither a value nor a default. */
function expand(text: string, bootArgs: Readonly<Record<string, string>>): string | undefined {
  const valueOf = (name = "", fallback?: string): string | undefined =>
    Object.hasOwn(bootArgs, name) ? bootArgs[name] : fallback;
  if ([...text.matchAll(bootArgument)].some(([, name, fallback]) => valueOf(name, fallback) === undefined))
    return undefined;
  return text.replace(bootArgument, (_, name: string, fallback?: string) => valueOf(name, fallback) ?? "");
}

export function environmentOf(
  { args = [], env = {} }: TaskSpec,
  bootArgs: Readonly<Record<string, string>>,
  override: TaskEnvironment,
): Required<TaskEnvironment> {
  const variables = Object.entries(env).flatMap(([name, text]) => {
    const value = expand(text, bootArgs);
    return value === undefined ? [] : [[name, value] as const];
  });
  return {
    args: override.args ?? args.flatMap((text) => expand(text, bootArgs) ?? []),
    env: { ...Object.fromEntries(variables), ...override.env },
  };
}

/** The Env program to which a task has a channel, unless it was skipped. */
export function envServerOf(task: Task): Task | undefined {
  const servers = [...task.channels.values()].map(({ server }) => server);
  return servers.find((server) => server.spec.className === envClass && !server.isSkipped && server !== task);
}

function isTexts(values: unknown): boolean {
  return Array.isArray(values) && values.every((value) => typeof value === "string" && !value.includes("\0"));
}

function isEnvironment(value: unknown): value is TaskEnvironment {
  const { args = [], env = {} } = value as { args?: unknown; env?: unknown };
  if (typeof value !== "object" || typeof env !== "object" || env === null || Array.isArray(env)) return false;
  return isTexts(args) && isTexts(Object.values(env)) && Object.keys(env).every((name) => /^[^=\0]+$/.test(name));
}

/** The values in the Env program's answer, or what is wrong with them. */
export function parseEnvironment(answer: Uint8Array): TaskEnvironment | string {
  const values = decodeJson(answer) ?? {};
  return isEnvironment(values) ? values : "`args` must be a list of texts, and `env` must map names to texts";
}
