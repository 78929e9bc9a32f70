import { fstatSync, type Stats, writeFileSync } from "node:fs";
import { reasonOf } from "../source/host.js";

export type StreamName = "stdout" | "stderr";

export const streamTitles = { stdout: "standard output", stderr: "standard error" } as const;

/** A reader such as `head` may leave early. That is no fault of ours, and the status still tells the result. */
export function hasReaderLeft(failure: unknown): boolean {
  return (failure as NodeJS.ErrnoException).code === "EPIPE";
}

/** Whether a stream of this process leads to that very file, pipe or device. */
export function leadsTo(name: StreamName, { dev, ino }: Stats): boolean {
  const own = fstatSync(process[name].fd);
  return ino !== 0 && own.dev === dev && own.ino === ino;
}

/** Calls `onLoss` once for each standard stream on which some text, from any writer, was not written whole. */
export function guardStreams(onLoss: (problem: string) => void): void {
  for (const name of ["stdout", "stderr"] as const) {
    const stream = process[name];
    let isLost = false;
    stream.on("error", (failure) => {
      if (isLost || hasReaderLeft(failure)) return;
      isLost = true;
      onLoss(`cannot write ${streamTitles[name]}: ${reasonOf(failure)}`);
    });
    if (Object.hasOwn(stream, "connecting")) continue;
    // What is no pipe or terminal gets a single `write` from Node, which ignores how much of it was taken.
    stream._write = (chunk: Uint8Array, _encoding, done): void => {
      try {
        writeFileSync(stream.fd, chunk);
      } catch (failure) {
        return done(failure as Error);
      }
      done();
    };
  }
}
