// Calls to the kernel, as the policy sees them and as they must look on the pipe.
import type { EventNames } from "../runtime/security/event.js";
import { decodeJson, type KernelCalls } from "../runtime/task/protocol.js";
import { limits } from "./limits.js";

export type KernelCall = {
  [Name in keyof KernelCalls]: [Name, ...Parameters<KernelCalls[Name]>];
}[keyof KernelCalls];

const handle = (method: string): EventNames => ({ endpoint: "handle.Handle", method });
const connections = (method: string): EventNames => ({ endpoint: "cm.CM", method });

export const coreMethods: Readonly<Record<keyof KernelCalls | "accept" | "refuse", EventNames>> = {
  ready: { endpoint: "task.Task", method: "NotifyReady" },
  start: { endpoint: "task.Task", method: "Run" },
  stop: { endpoint: "task.Task", method: "Terminate" },
  wait: { endpoint: "task.Task", method: "GetExitInfo" },
  watch: { endpoint: "notice.Notice", method: "SubscribeToObject" },
  create: handle("CreateUserObject"),
  createCallable: handle("CreateUserObject"),
  copy: handle("Copy"),
  close: handle("Close"),
  revoke: handle("Revoke"),
  sid: handle("GetSidByHandle"),
  publish: connections("Listen"),
  withdraw: connections("Listen"),
  find: connections("Connect"),
  connect: connections("Connect"),
  accept: connections("Accept"),
  refuse: connections("Drop"),
  disconnect: handle("Close"),
};

const isWord = (value: unknown): boolean => typeof value === "number" && value >>> 0 === value;
const isFlag = (value: unknown): boolean => typeof value === "boolean";
const isText = (value: unknown): boolean => typeof value === "string";

const parameters: Readonly<Record<keyof KernelCalls, readonly ((value: unknown) => boolean)[]>> = {
  ready: [],
  start: [isText],
  stop: [isText],
  wait: [isText],
  watch: [isWord],
  create: [isWord],
  createCallable: [isText, isWord],
  copy: [isWord, isWord, isFlag],
  close: [isWord],
  revoke: [isWord],
  sid: [isWord],
  publish: [isText],
  withdraw: [isText],
  find: [isText],
  connect: [isText, isText],
  disconnect: [isWord],
};

export function parseKernelCall(payload: Uint8Array): KernelCall | undefined {
  const value = payload.length > limits.kernelCallBytes ? undefined : decodeJson(payload);
  if (!Array.isArray(value)) return undefined;
  const [name, ...args] = value as unknown[];
  if (typeof name !== "string" || !Object.hasOwn(parameters, name)) return undefined;
  const checks = parameters[name as keyof KernelCalls];
  const fits = checks.length === args.length && checks.every((check, index) => check(args[index]));
  return fits ? (value as KernelCall) : undefined;
}
