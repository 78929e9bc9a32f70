// The handles in a message. The sender writes its own numbers, the module reads SIDs, and the receiver gets its own.
import { ResultCode } from "../runtime/ipc/errors.js";
import { setUint32 } from "../runtime/task/frames.js";
import { Rights } from "../runtime/task/protocol.js";
import { uint32 } from "../runtime/wire/bytes.js";
import { handleSize, maxHandles } from "../runtime/wire/header.js";
import { ancestorIn, derive, hasRights, notHeld, refusalToHold } from "./handles.js";
import { Refusal } from "./refusal.js";
import type { HeldHandle, Task } from "./task.js";

export interface Transfer {
  readonly at: number;
  readonly handle: HeldHandle;
  readonly rights: number;
}

/** As the header claims. The module denies a message whose count is not that of its method. */
export function handleCount(message: Uint8Array): number {
  return (uint32(message, 4) >>> 23) & maxHandles;
}

/** Writes a whole descriptor, so that nothing of the sender's is left in it. The badge is always zero. */
export function writeDescriptor(message: Uint8Array, at: number, handle: number, rights: number): void {
  setUint32(message, at, handle);
  setUint32(message, at + 4, rights);
  setUint32(message, at + 8, 0);
  setUint32(message, at + 12, 0);
}

/** Checks each handle and puts its SID in its place. Changes nothing but the message. A query has no receiver. */
export function prepareTransfers(
  message: Uint8Array,
  offsets: readonly number[],
  sender: Task,
  receiver: Task | undefined,
): Transfer[] | Refusal {
  const transfers: Transfer[] = [];
  let created = 0;
  for (const at of offsets) {
    // The module denies a message that is cut short.
    if (at + handleSize > message.length) continue;
    const number = uint32(message, at);
    const rights = uint32(message, at + 4);
    if (number === 0) {
      writeDescriptor(message, at, 0, 0);
      continue;
    }
    const handle = sender.useHandle(number);
    if (handle === undefined) return notHeld;
    if (!hasRights(handle, rights)) return new Refusal(ResultCode.denied, "a handle cannot gain rights");
    if (receiver !== undefined && ancestorIn(receiver, handle) === undefined) {
      if (!hasRights(handle, Rights.transfer))
        return new Refusal(ResultCode.denied, "a handle lacks the right to be transferred");
      const refusal = refusalToHold(receiver, ++created, handle);
      if (refusal !== undefined) return refusal;
    }
    writeDescriptor(message, at, handle.resource.sid, rights);
    transfers.push({ at, handle, rights });
  }
  return transfers;
}

/** Once the event is granted: a receiver that holds an ancestor gets that back, and any other a new descendant. Gives those. */
export function completeTransfers(message: Uint8Array, transfers: readonly Transfer[], receiver: Task): HeldHandle[] {
  return transfers.flatMap(({ at, handle, rights }) => {
    const own = ancestorIn(receiver, handle);
    const received = own ?? derive(handle, receiver, rights);
    setUint32(message, at, received.number);
    return own === undefined ? received : [];
  });
}
