import { connect, connectSecurity } from "../runtime/task/channels.js";
import { connectTo, findEndpoints, publish } from "../runtime/task/dynamic.js";
import * as handles from "../runtime/task/handles.js";
import { type Link, withLink } from "../runtime/task/link.js";
import { notifyReady, serve, serveEnvironment, thisTask } from "../runtime/task/self.js";
import { startTask, stopTask, waitForTask } from "../runtime/task/tasks.js";

const api = {
  connect,
  connectSecurity,
  connectTo,
  findEndpoints,
  publish,
  closeHandle: handles.closeHandle,
  contextOf: handles.contextOf,
  copyHandle: handles.copyHandle,
  createCallable: handles.createCallable,
  createResource: handles.createResource,
  revokeHandle: handles.revokeHandle,
  sidOf: handles.sidOf,
  watchHandle: handles.watchHandle,
  notifyReady,
  serve,
  serveEnvironment,
  thisTask,
  startTask,
  stopTask,
  waitForTask,
};

type TaskApi = Readonly<typeof api>;

/** One process of a task, played by a test. It has the functions of `nk-ts/runtime` that a program would call. */
export interface StandIn extends TaskApi {
  /** What the program would have been started with. */
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** Ends it as a program that exits with this status, by default 0. The kernel knows once it resolves. */
  exit(status?: number): Promise<void>;
}

/** The functions of the runtime, each acting through this link. */
export function apiOf(link: Link): TaskApi {
  const bound = Object.entries(api).map(([name, act]: [string, (...args: never[]) => unknown]) => [
    name,
    (...args: never[]) => withLink(link, () => act(...args)),
  ]);
  return Object.fromEntries(bound) as TaskApi;
}
