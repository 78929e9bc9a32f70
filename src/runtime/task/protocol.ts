// The rare, structured part of the talk between a task and the kernel. It travels as JSON.
import type { EndpointInfo } from "../security/module.js";

/** A task writes to the first descriptor and reads from the second. */
export const toKernel = 3;
export const fromKernel = 4;
/** Set for a task, and removed by its runtime, so that the task's own children do not take themselves for tasks. */
export const taskMark = "NK_TS_TASK";
/** In a request through a callable handle, this RIID stands for the handle's endpoint. No endpoint has it. */
export const impliedRiid = 0xffff;
/** Where such a request may hold the fingerprint of its interface. The kernel overwrites it, as all of the descriptor. */
export const fingerprintAt = 16;

/** The general rights of a handle. The bits from `1 << 8` upwards mean what the resource's provider wants. */
export const Rights = {
  /** The handle may be passed to a task that holds none of its ancestors. */
  transfer: 1,
  copy: 2,
} as const;

export interface TaskIdentity {
  readonly name: string;
  readonly className: string;
}

/** A class with its endpoints, or with its security interfaces, by RIID. */
export interface ClassInfo {
  readonly className: string;
  readonly endpoints: readonly EndpointInfo[];
}

export interface Greeting extends TaskIdentity {
  readonly channels: readonly (ClassInfo & { readonly id: string; readonly number: number })[];
  readonly security: readonly EndpointInfo[];
  /** The ids of the channels that lead to this task. */
  readonly served: readonly string[];
}

/** An endpoint that is open to dynamic channels. */
export interface PublishedEndpoint {
  /** The name of the task. */
  readonly server: string;
  readonly endpoint: string;
}

/** What the Env program sets for one task. */
export interface TaskEnvironment {
  /** Takes the place of the whole list in init.yaml. */
  readonly args?: readonly string[];
  /** Each variable takes the place of the one with its name. */
  readonly env?: Readonly<Record<string, string>>;
}

/** By itself with status 0; in a failure after which it is not restarted; or because it or the run was stopped. */
export type TaskEnd = "exited" | "failed" | "stopped";

/** Each call to the kernel, with its arguments and its result. */
export interface KernelCalls {
  ready: () => null;
  start: (task: string) => null;
  stop: (task: string) => null;
  wait: (task: string) => TaskEnd;
  watch: (handle: number) => null;
  create: (rights: number) => number;
  createCallable: (endpoint: string, rights: number) => number;
  copy: (handle: number, rights: number, hasOwnContext: boolean) => number;
  close: (handle: number) => null;
  /** Gives the caller's own handles that are gone. */
  revoke: (handle: number) => number[];
  sid: (handle: number) => number;
  publish: (endpoint: string) => null;
  withdraw: (endpoint: string) => null;
  find: (interfaceName: string) => PublishedEndpoint[];
  connect: (server: string, endpoint: string) => ClassInfo & { number: number; riid: number };
  disconnect: (channel: number) => null;
}

/** What the kernel asks a task on behalf of another. */
export interface Question {
  readonly topic: "accept" | "environment";
  readonly client: TaskIdentity;
  readonly endpoint?: string;
}

/** FNV-1a, but never 0. It catches slips, and no decision rests on it. */
export function fingerprintOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash | 1;
}

export function encodeJson(value: unknown): Uint8Array {
  return Buffer.from(JSON.stringify(value ?? null));
}

export function decodeText(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

/** Undefined for what is not JSON. */
export function decodeJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(decodeText(bytes));
  } catch {
    return undefined;
  }
}
