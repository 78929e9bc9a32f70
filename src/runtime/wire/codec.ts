import { headerSize, type MessageHeader } from "./header.js";
import { open } from "./reader.js";
import { begin } from "./writer.js";

/** The binary form of one method's request, response or error response. */
export interface Codec<T> {
  readonly header: MessageHeader;
  /** Throws an `EncodeError`. The result may share its `buffer` with other messages. */
  encode(value: T, riid?: number): Uint8Array;
  /** Throws the "invalid message" `TransportError`, and nothing else. */
  decode(message: Uint8Array): T;
}

/** The codec of a message with no parameters. */
export function emptyCodec(mid: number, isError: boolean): Codec<undefined> {
  const header = { mid, size: headerSize, arena: 0, handles: 0, isError };
  return {
    header,
    encode: (_, riid = 0) => begin(header, riid, header).finish(),
    decode: (message) => void open(message, header),
  };
}
