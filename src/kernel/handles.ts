import { ResultCode } from "../runtime/ipc/errors.js";
import { Frame, noPayload } from "../runtime/task/frames.js";
import { limits } from "./limits.js";
import type { Monitor } from "./monitor.js";
import { Refusal } from "./refusal.js";
import type { HeldHandle, Resource, Route, Task } from "./task.js";

const lastNumber = 0x7fffffff;

export const notHeld = new Refusal(ResultCode.badHandle, "it was closed or revoked, or never held");
const tooMany = new Refusal(ResultCode.noMemory, "too many handles");

export function hasRights(handle: HeldHandle, rights: number): boolean {
  return (rights & ~handle.rights) === 0;
}

/** The nearest handle that a task holds on the way from this one to the root of its tree. */
export function ancestorIn(task: Task, handle: HeldHandle | undefined): HeldHandle | undefined {
  while (handle !== undefined && handle.holder !== task) handle = handle.cutFor?.has(task) ? undefined : handle.parent;
  return handle;
}

/** Numbers are not used twice, so a stale one can never name another resource. */
export function refusalToHold(task: Task, count: number, parent?: HeldHandle): Refusal | undefined {
  let depth = 0;
  for (let at = parent; at !== undefined; at = at.parent) depth++;
  const isFull = task.handles.size + count > limits.handles || task.lastHandle + count > lastNumber;
  return isFull || depth >= limits.handleDepth ? tooMany : undefined;
}

function add(holder: Task, resource: Resource, rights: number, parent?: HeldHandle, hasOwnContext = false): HeldHandle {
  const [number, children] = [++holder.lastHandle, new Set<HeldHandle>()];
  const handle = { holder, number, rights, resource, hasOwnContext, parent, cutFor: undefined, children };
  holder.handles.set(handle.number, handle);
  parent?.children.add(handle);
  resource.handles++;
  return handle;
}

/** The caller has checked the rights and the room. */
export function derive(parent: HeldHandle, holder: Task, rights: number, hasOwnContext = false): HeldHandle {
  return add(holder, parent.resource, rights, parent, hasOwnContext);
}

/** Tells the holder of a watched handle if nothing descends from it. */
export function tellIfAlone(handle: HeldHandle | undefined): void {
  if (handle?.isWatched === true && handle.children.size === 0 && !handle.holder.isGone)
    handle.holder.send(Frame.released, 0, handle.number, noPayload);
}

function union<T>(a: ReadonlySet<T> | undefined, b: ReadonlySet<T> | undefined): ReadonlySet<T> | undefined {
  return a === undefined || b === undefined ? (a ?? b) : new Set([...a, ...b]);
}

/** Makes and ends resources. One lives, with its SID and the policy's state for it, as long as it has a handle. */
export class Resources {
  readonly #monitor: Monitor;

  constructor(monitor: Monitor) {
    this.#monitor = monitor;
  }

  refusalToCreate(provider: Task): Refusal | undefined {
    return this.#monitor.hasFreeSid ? refusalToHold(provider, 1) : tooMany;
  }

  create(provider: Task, rights: number, route?: Route): HeldHandle {
    return add(provider, { sid: this.#monitor.allocateSid(), route, handles: 0 }, rights);
  }

  /** Its children pass to its parent, which can therefore still revoke them. */
  close(handle: HeldHandle): void {
    const { parent, resource } = handle;
    const cutFor = union(handle.cutFor, handle.hasOwnContext ? new Set([handle.holder]) : undefined);
    for (const child of handle.children) {
      child.cutFor = union(child.cutFor, cutFor);
      child.parent = parent;
      parent?.children.add(child);
    }
    parent?.children.delete(handle);
    handle.holder.useHandle(handle.number);
    handle.holder.handles.delete(handle.number);
    tellIfAlone(parent);
    if (--resource.handles === 0) this.#monitor.release(resource.sid);
  }

  /** Closes a handle and all its descendants, and gives them. */
  revoke(handle: HeldHandle): HeldHandle[] {
    const subtree = [handle];
    for (const node of subtree) for (const child of node.children) subtree.push(child);
    for (const node of subtree) node.isWatched = false;
    for (const node of subtree.toReversed()) this.close(node);
    return subtree;
  }
}
