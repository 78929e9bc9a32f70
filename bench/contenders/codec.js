import { deepStrictEqual } from "node:assert";
import { createRequire } from "node:module";
import { importGenerated } from "../support/workspace.js";
import { samples } from "../work/messages.js";

/** Every value is compared in full once, and in part on every pass. The bytes are kept, so that they must be made. */
function batchOf(name, encode, decode) {
  const { values, isSame } = samples[name];
  const plain = ({ data, items, ...rest }) => ({
    ...rest,
    data: [...(data ?? [])],
    items: items?.map((item) => ({ ...item })),
  });
  for (const value of values) deepStrictEqual(plain(decode(encode(value))), plain(value));
  const kept = { bytes: undefined, value: undefined };
  return () => {
    for (const value of values) {
      kept.bytes = encode(value);
      kept.value = decode(kept.bytes);
      if (!isSame(kept.value, value)) throw new Error("a value changed on its way");
    }
    return values.length;
  };
}

export async function ours({ folder, name }) {
  const codec = (await importGenerated(folder, "Work.idl"))[`${name}Request`];
  return batchOf(
    name,
    (value) => codec.encode(value),
    (bytes) => codec.decode(bytes),
  );
}

/** Static code, without the `verify` call that would match our range checks. */
export function protobufjs({ path, name }) {
  const codec = createRequire(import.meta.url)(path)[name];
  return batchOf(
    name,
    (value) => codec.encode(value).finish(),
    (bytes) => codec.decode(bytes),
  );
}
