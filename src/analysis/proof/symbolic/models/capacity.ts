import { either, is } from "../../terms/logic.js";
import { bit, type Symbols } from "../../terms/symbols.js";
import type { Bool, Leaf } from "../../terms/term.js";
import type { Use } from "./model.js";

/**
 * 1 where `pool_size` and `set_size` count. Where it is 0, a call may or may not find room, which allows all that really
 * happens and is far cheaper to search.
 */
export function countsCapacity(symbols: Symbols): Leaf {
  return symbols.variable("counts capacity", bit);
}

/** `name` is the object's, so that two policies in one search choose apart. */
export function mayHaveRoom({ store, id }: Use, name: string): Bool {
  return is(store.symbols.variable(`room ${name} ${id}`, bit), 1);
}

export function hasRoomWhen(use: Use, name: string, exactly: Bool): Bool {
  return either(is(countsCapacity(use.store.symbols), 1), exactly, mayHaveRoom(use, name));
}
