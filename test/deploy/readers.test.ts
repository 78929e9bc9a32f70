// A run whose own output cannot be written.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, createReadStream, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { root, scratch } from "../support/scratch.js";
import { grantAll, solutionFiles } from "../kernel/rig.js";

const flood = `for (let i = 0; i < 3000; i++) log("x".repeat(999));
  (await import("node:fs")).writeFileSync("printed", "");`;

/** Starts a run in which one standard stream is `device`, or else a pipe that nobody reads yet. */
function start(solution, stream, flags = [], device = undefined) {
  const folder = scratch(solutionFiles(solution));
  const pipe = join(folder, "pipe");
  execFileSync("mkfifo", [pipe]);
  const descriptor = openSync(device ?? pipe, "r+");
  const stdio = ["ignore", "pipe", "pipe"].with(stream, descriptor);
  const child = spawn(process.execPath, [join(root, "bin/nk-ts.js"), "run", ...flags], { cwd: folder, stdio });
  closeSync(descriptor);
  onTestFinished(() => void child.kill("SIGKILL"));
  const hasPrinted = () => vi.waitFor(() => readFileSync(join(folder, "printed")), { timeout: 40_000 });
  const ended = Promise.all([once(child, "exit").then(([status]) => status), text(child.stdout ?? child.stderr)]);
  return { child, pipe, hasPrinted, ended };
}

describe.runIf(existsSync("/dev/full"))("while nothing reads the output", () => {
  test("a signal ends the run, which says what was lost", async () => {
    const { child, hasPrinted, ended } = start({ programs: { Client: `${flood} await sleep(1e6);` } }, 1);
    await hasPrinted();
    child.kill("SIGTERM");
    expect(await ended).toEqual([143, expect.stringMatching(/stopped by SIGTERM.*\n.*left \d+ bytes unread\n$/)]);
  });

  test("the tasks wait, and a late reader gets every line", async () => {
    const { pipe, hasPrinted, ended } = start({ programs: { Client: flood } }, 1);
    await hasPrinted();
    expect((await text(createReadStream(pipe))).length).toBe(3000 * ("[Client] ".length + 1000));
    expect(await ended).toEqual([0, ""]);
  });

  test.each([[[]], [["--audit-log", "pipe"]]])("an audit record denies its event: %j", async (flags) => {
    const policy = `${grantAll} audit profile all = { 0 : { base : { kss : ["granted"] } } }
      request dst=rig.Server { audit all grant () }`;
    const Client = `let last; do last = await outcome(to("server").Echo({ value: 1 })); while (!/denied/i.test(last));
      log("refused"); await sleep(1e6);`;
    const { child, ended } = start({ policy, programs: { Server: "serveWith();", Client } }, 2, flags);
    child.stdout.once("readable", () => child.kill("SIGINT"));
    expect(await ended).toEqual([130, "[Client] refused\n"]);
  });

  test("a full disk fails the run", async () => {
    const { ended } = start({ programs: { Client: `log("lost");` } }, 1, [], "/dev/full");
    expect(await ended).toEqual([1, "kernel: cannot write standard output: no space left on device\n"]);
  });
});
