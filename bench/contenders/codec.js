import { deepStrictEqual } from "node:assert";
import { createRequire } from "node:module";
import { importGenerated } from "../support/workspace.js";
import { avro, packed, samples } from "../work/messages.js";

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

/** With its validation off. */
export async function schemapack({ name }) {
  const codec = (await import("schemapack")).default.build(packed[name], false);
  return batchOf(
    name,
    (value) => codec.encode(value),
    (bytes) => codec.decode(bytes),
  );
}

/** Each message overwrites the last, in one buffer. */
export async function avsc({ name }) {
  const type = (await import("avsc")).default.Type.forSchema(avro[name]);
  const buffer = Buffer.alloc(4096);
  return batchOf(
    name,
    (value) => buffer.subarray(0, type.encode(value, buffer, 0)),
    (bytes) => type.fromBuffer(bytes),
  );
}

/** Generated code. One writer serves all messages, each overwriting the last, and decoded bytes are not copied. */
export async function pbf({ schemaPath, name }) {
  const { PbfReader, PbfWriter } = await import("pbf");
  const [{ compile }, { resolve }] = await Promise.all([import("pbf/compile"), import("pbf/resolve")]);
  const { [`read${name}`]: read, [`write${name}`]: write } = compile(resolve(schemaPath));
  const writer = new PbfWriter(new Uint8Array(4096));
  const encode = (value) => {
    // `finish` cuts the room down to the last message, and a longer one would then take a new buffer.
    writer.length = writer.buf.length;
    write(value, writer);
    return writer.finish();
  };
  return batchOf(name, encode, (bytes) => read(new PbfReader(bytes)));
}
