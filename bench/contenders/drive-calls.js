// The client's side of the call benchmarks, the same for all contenders.

/** Prints the calls a second of each round, with 64 in flight and with one. `call(n)` must resolve to `{ value: n + 1 }`. */
export async function driveCalls(call, { rounds, roundMs }) {
  async function round(inFlight, duration) {
    const start = performance.now();
    let count = 0;
    async function caller() {
      while (performance.now() - start < duration) {
        for (let turn = 0; turn < 4; turn++) {
          const value = count++;
          if ((await call(value)).value !== value + 1) throw new Error("a wrong answer");
        }
      }
    }
    await Promise.all(Array.from({ length: inFlight }, caller));
    return (count / (performance.now() - start)) * 1000;
  }

  const rates = { 64: [], 1: [] };
  for (const inFlight of [64, 1]) {
    // Every process on the way needs over a second to reach its full speed.
    await round(inFlight, inFlight === 1 ? 8 * roundMs : 2400);
    for (let index = 0; index < rounds; index++) rates[inFlight].push(await round(inFlight, roundMs));
  }
  console.log(`rates ${JSON.stringify(rates)}`);
}
