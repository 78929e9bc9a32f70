import fc from "fast-check";
import { expect, test } from "vitest";
import { Frame, FrameReader, FrameWriter, maxPayload } from "../../src/runtime/task/frames.js";

function reader() {
  const seen = [];
  const frames = new FrameReader({
    onFrame: (kind, id, word, payload) => seen.push([kind, id, word, payload.slice()]),
    onGarbage: (problem) => seen.push(problem),
  });
  return { seen, frames };
}

test("frames come out as they went in, however the stream is cut", () => {
  const frame = fc.tuple(
    fc.constantFrom(...Object.values(Frame)),
    fc.integer(),
    fc.integer(),
    fc.uint8Array({ maxLength: 40 }),
  );
  fc.assert(
    fc.property(fc.array(frame), fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1 }), (sent, cuts) => {
      const writer = new FrameWriter();
      for (const it of sent) writer.add(...it);
      const bytes = writer.take();
      const { seen, frames } = reader();
      for (let at = 0, index = 0; at < bytes.length;)
        frames.read(bytes.subarray(at, (at += cuts[index++ % cuts.length])));
      expect(seen).toEqual(sent);
    }),
  );
});

test("an oversized frame is refused by its header, and nothing after it is read", () => {
  const { seen, frames } = reader();
  frames.read(new Uint8Array(new Uint32Array([maxPayload + 1, Frame.call, 0, 0, 0, Frame.alive, 0, 0]).buffer));
  expect(seen).toEqual([`a frame of ${maxPayload + 1} bytes, where the most is ${maxPayload}`]);
});
