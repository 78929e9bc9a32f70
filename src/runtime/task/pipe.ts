// Node's modules are asked for and not imported, since generated code brings this file into browsers too.
import type { OnReadOpts, Socket, SocketConstructorOpts } from "node:net";
import { uint32 } from "../wire/bytes.js";
import { frameHeaderSize, FrameReader, type FrameSink, FrameWriter, type Line } from "./frames.js";
import { decodeJson, fromKernel, type Greeting, toKernel } from "./protocol.js";

const readSize = 64 * 1024;
/** The first frames of a long burst leave at once, so that the kernel works on them while the rest are made. */
const headStart = 32;

/** A task does not outlive its kernel. */
function orphaned(): never {
  process.exit(1);
}

function readExactly(length: number): Uint8Array {
  const { readSync } = process.getBuiltinModule("fs");
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length;) at += readSync(fromKernel, bytes, at, length - at, null) || orphaned();
  return bytes;
}

/** Blocks, so that a program can use its channels from its first line. */
export function readGreeting(): Greeting {
  return decodeJson(readExactly(uint32(readExactly(frameHeaderSize), 0))) as Greeting;
}

/** A task's end of its pipe. Writes block, so nothing is lost at exit and a full pipe holds the task back. */
export class Pipe implements Line {
  readonly #frames = new FrameWriter();
  readonly #input: Socket;
  readonly #write = process.getBuiltinModule("fs").writeSync;
  #burst = 0;

  constructor(sink: FrameSink) {
    const reader = new FrameReader(sink);
    const buffer = Buffer.allocUnsafeSlow(readSize);
    const callback = (length: number): boolean => {
      // Messages outlive this call, and the next read overwrites the buffer.
      const chunk = Buffer.allocUnsafe(length);
      buffer.copy(chunk, 0, 0, length);
      reader.read(chunk);
      return true;
    };
    const options: SocketConstructorOpts & { onread: OnReadOpts } = {
      fd: fromKernel,
      readable: true,
      writable: false,
      onread: { buffer, callback },
    };
    const net = process.getBuiltinModule("net");
    this.#input = new net.Socket(options).on("end", orphaned).on("error", orphaned).resume().unref();
    process.on("exit", this.flush);
  }

  hold(isHeld: boolean): void {
    if (isHeld) this.#input.ref();
    else this.#input.unref();
  }

  send(kind: number, id: number, word: number, payload: Uint8Array): void {
    if (this.#burst++ === 0) process.nextTick(this.#endBurst);
    this.#frames.add(kind, id, word, payload);
    if (this.#burst === headStart) this.flush();
  }

  readonly #endBurst = (): void => {
    this.#burst = 0;
    this.flush();
  };

  readonly flush = (): void => {
    if (this.#frames.length === 0) return;
    const frames = this.#frames.take();
    try {
      for (let at = 0; at < frames.length;) at += this.#write(toKernel, frames, at);
    } catch {
      orphaned();
    }
  };
}
