import { fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

// Node 20 can crash when it deoptimizes an inlined call into WebAssembly, as Cedar's is. The call itself costs nanoseconds.
const execArgv = ["--no-turbo-inline-js-wasm-calls"];

async function reply(child) {
  const stop = new AbortController();
  const failed = once(child, "exit", stop).then(([code]) =>
    Promise.reject(new Error(`a contender exited with ${code}`)),
  );
  const [message] = await Promise.race([once(child, "message", stop), failed]).finally(() => stop.abort());
  return message;
}

/**
 * The median operations a second of each contender, given as `[module, export, parameters]`. Each has a process of its
 * own, so that none shapes another's compiled code, and they take turns, so that a slow moment hits them all.
 */
export async function measureRates(contenders, { rounds, roundMs }) {
  const children = [];
  try {
    for (const contender of contenders) {
      children.push(
        fork(join(import.meta.dirname, "contender.js"), [JSON.stringify(contender), String(roundMs)], { execArgv }),
      );
      await reply(children.at(-1));
    }
    const rates = contenders.map(() => []);
    for (let round = 0; round < rounds; round++) {
      for (const [index, child] of children.entries()) {
        child.send("round");
        rates[index].push(await reply(child));
      }
    }
    return rates.map(median);
  } finally {
    const running = children.filter((child) => child.connected);
    await Promise.all(running.map((child) => (child.disconnect(), once(child, "exit"))));
  }
}

function runOnce({ program = process.execPath, args, cwd, before, verify, mayFail = false, hasBothStreams = mayFail }) {
  before?.();
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  const elapsed = performance.now() - start;
  if (status !== 0 && !(mayFail && status === 1))
    throw new Error(`${args.join(" ").slice(0, 200)} failed:\n${stdout}${stderr}`);
  verify(hasBothStreams ? stdout + stderr : stdout);
  return { elapsed, stderr };
}

/** The median milliseconds of each whole command. They take turns, after one run each to warm the file cache. */
export function measureCommands(commands, runs) {
  const samples = times(runs + 1, () => commands.map((it) => runOnce(it).elapsed)).slice(1);
  return commands.map((_, index) => median(samples.map((sample) => sample[index])));
}

/** The time and the peak resident memory of one of our commands. */
export function measureFootprint(command, runs = 3) {
  const preload = pathToFileURL(join(import.meta.dirname, "peak-memory.js")).href;
  const samples = times(runs, () => runOnce({ ...command, args: ["--import", preload, ...command.args] }));
  return {
    ms: median(samples.map(({ elapsed }) => elapsed)),
    megabytes: median(samples.map(({ stderr }) => Number(/peak (\d+)$/.exec(stderr)[1]) / 1024)),
  };
}
