import { writeSync } from "node:fs";

// Buffers are freed one collection after they die.
process.on("SIGUSR2", () => {
  globalThis.gc();
  globalThis.gc();
  writeSync(1, `memory ${JSON.stringify(process.memoryUsage())}\n`);
});
