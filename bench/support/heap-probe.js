// Preloaded with --expose-gc: answers each message with the bytes that the process still holds after a collection.
process.on("message", () => {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  process.send(heapUsed + external);
});
