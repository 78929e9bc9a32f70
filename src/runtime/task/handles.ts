import type { Handle } from "../ipc/transport.js";
import { callKernel } from "./link.js";
import { Rights } from "./protocol.js";

/** By the number of a handle that this task made. The kernel never gives a task the same number twice. */
const contexts = new Map<number, unknown>();

function remember(handle: number, rights: number, context: unknown): Handle {
  if (context !== undefined) contexts.set(handle, context);
  return { handle, rights };
}

/** JavaScript's `|` gives a negative number when the top bit is set. */
function mask(rights: number): number {
  return (rights | 0) === rights ? rights >>> 0 : rights;
}

/** Makes a resource with a SID of its own. The context never leaves this task. */
export async function createResource(rights: number, context?: unknown): Promise<Handle> {
  return remember(await callKernel("create", [mask(rights)]), mask(rights), context);
}

/** Makes a handle through which its holder can call one endpoint of this task, and nothing else. */
export async function createCallable(endpoint: string, context?: unknown): Promise<Handle> {
  const rights = Rights.transfer | Rights.copy;
  return remember(await callKernel("createCallable", [endpoint, rights]), rights, context);
}

/** The context of a handle that this task made and has now got back. Undefined for any other handle. */
export function contextOf(handle: Handle | undefined): unknown {
  return handle && contexts.get(handle.handle);
}

/** Makes a descendant with the same rights or fewer, which can have its own context and be revoked on its own. */
export async function copyHandle(handle: Handle, rights: number, context = contextOf(handle)): Promise<Handle> {
  const hasOwnContext = !Object.is(context, contextOf(handle));
  return remember(await callKernel("copy", [handle.handle, mask(rights), hasOwnContext]), mask(rights), context);
}

/** Gives up a handle. Its descendants stay valid. */
export async function closeHandle({ handle }: Handle): Promise<void> {
  await callKernel("close", [handle]);
  contexts.delete(handle);
}

/** Closes a handle, and takes its descendants away from every task. */
export async function revokeHandle({ handle }: Handle): Promise<void> {
  for (const gone of await callKernel("revoke", [handle])) contexts.delete(gone);
}

/** The number by which the policy knows a handle's resource. */
export function sidOf({ handle }: Handle): Promise<number> {
  return callKernel("sid", [handle]);
}
