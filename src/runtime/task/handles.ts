import type { Handle } from "../ipc/transport.js";
import { hasLink, type Link, link, perLink } from "./link.js";
import { Rights } from "./protocol.js";

/** By the number of a handle that this task made. The kernel never gives a task the same number twice. */
const contextsOf = perLink(() => new Map<number, unknown>());

async function remember(making: Promise<number>, rights: number, context: unknown): Promise<Handle> {
  const contexts = contextsOf(link());
  const handle = await making;
  if (context !== undefined) contexts.set(handle, context);
  return { handle, rights };
}

function forget(own: Link, handle: number): void {
  contextsOf(own).delete(handle);
  own.watchers.delete(handle);
}

/** JavaScript's `|` gives a negative number when the top bit is set. */
function mask(rights: number): number {
  return (rights | 0) === rights ? rights >>> 0 : rights;
}

/** Makes a resource with a SID of its own. The context never leaves this task. */
export async function createResource(rights: number, context?: unknown): Promise<Handle> {
  return await remember(link().callKernel("create", [mask(rights)]), mask(rights), context);
}

/** Makes a handle through which its holder can call one endpoint of this task, and nothing else. */
export async function createCallable(endpoint: string, context?: unknown): Promise<Handle> {
  const rights = Rights.transfer | Rights.copy;
  return await remember(link().callKernel("createCallable", [endpoint, rights]), rights, context);
}

/** The context of a handle that this task made and has now got back. Undefined for any other handle. */
export function contextOf(handle: Handle | undefined): unknown {
  return handle && hasLink() ? contextsOf(link()).get(handle.handle) : undefined;
}

/** Makes a descendant with the same rights or fewer, which can have its own context and be revoked on its own. */
export async function copyHandle(handle: Handle, rights: number, context = contextOf(handle)): Promise<Handle> {
  const hasOwnContext = !Object.is(context, contextOf(handle));
  return await remember(link().callKernel("copy", [handle.handle, mask(rights), hasOwnContext]), mask(rights), context);
}

/** Gives up a handle. Its descendants stay valid. */
export async function closeHandle({ handle }: Handle): Promise<void> {
  const own = link();
  await own.callKernel("close", [handle]);
  forget(own, handle);
}

/** Closes a handle, and takes its descendants away from every task. */
export async function revokeHandle({ handle }: Handle): Promise<void> {
  const own = link();
  for (const gone of await own.callKernel("revoke", [handle])) forget(own, gone);
}

/**
 * Calls `onReleased` whenever the last descendant of a handle is closed or ends with its holder, and when a response
 * that would have made the only one is not delivered. Call it before passing the handle on.
 */
export async function watchHandle(handle: Handle, onReleased: (handle: Handle) => unknown): Promise<void> {
  if (typeof onReleased !== "function") throw new TypeError("`watchHandle` takes a handle and a function");
  const own = link();
  const before = own.watchers.get(handle.handle);
  // The notice can come in the same read as the answer.
  own.watchers.set(handle.handle, () => void onReleased(handle));
  try {
    await own.callKernel("watch", [handle.handle]);
  } catch (failure) {
    if (before === undefined) own.watchers.delete(handle.handle);
    else own.watchers.set(handle.handle, before);
    throw failure;
  }
}

/** The number by which the policy knows a handle's resource. */
export async function sidOf({ handle }: Handle): Promise<number> {
  return await link().callKernel("sid", [handle]);
}
