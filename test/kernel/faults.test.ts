import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Frame } from "../../src/runtime/task/frames.js";
import { root, scratch } from "../support/scratch.js";
import { isConfined, solutionFiles, solve } from "./rig.js";

/** Runs one server for each fault. Each commits it during a call, and a sound server is called after them. */
async function withFaults(faults, options = {}) {
  const names = Object.keys(faults);
  const run = await solve(
    {
      init: Object.fromEntries(names.map((name) => [name, { name: "rig.Peer" }])),
      programs: {
        ...Object.fromEntries(names.map((name) => [name, `serveWith({ Act() { ${faults[name]} } });`])),
        Server: "serveWith();",
        Client: `log(...new Set(await Promise.all(${JSON.stringify(names)}.map((it) => outcome(to(it.toLowerCase()).Act({ what: "" }))))));
          log(await outcome(to("server").Echo({ value: 1 })));`,
      },
    },
    options,
  );
  expect(run.lines("Client")).toEqual(["TransportError -107", "ok"]);
  return run.failures.sort();
}

test("a task that crashes, is killed or never answers fails its calls and disturbs no other", async () => {
  const faults = {
    Crash: `setImmediate(() => { throw new Error("crash"); }); return never();`,
    Killed: `process.kill(process.pid, "SIGKILL");`,
    Mute: `return never();`,
  };
  expect(await withFaults(faults)).toEqual([
    "Crash failed with status 1",
    "Killed was killed by SIGKILL",
    "Mute hung: it has nothing left to do, yet owes `Client` an answer",
  ]);
});

test("a task that blocks its event loop is killed", async () => {
  expect(await withFaults({ Spin: "for (;;);" }, { hangTimeout: 2000 })).toEqual([
    "Spin hung: it has not answered the kernel for 2 s",
  ]);
});

test("a task that breaks the protocol is cut off", async () => {
  const faults = {
    Garbage: `raw("this is not a frame at all");`,
    Huge: `raw(frame(${Frame.call}, 1, 1, undefined, 2 ** 31));`,
    Posing: `raw(frame(${Frame.request}, 1, 1));`,
    Stray: `raw(frame(${Frame.answer}, 77, 0, new Uint8Array(24)));`,
  };
  expect(await withFaults(faults)).toEqual([
    "Garbage was cut off: it wrote garbage",
    "Huge was cut off: it wrote a frame of 2147483648 bytes, where the most is 16777216",
    "Posing was cut off: it wrote a frame that only the kernel sends",
    "Stray was cut off: it answered a call that it never received",
  ]);
});

test("a client that awaits what can never happen has hung", async () => {
  const run = await solve({ programs: { Client: "await never();" } });
  expect(run.failures).toEqual(["Client hung: it awaits something that can never happen (status 13)"]);
});

test("an answer is delivered though its server exits straight after it", async () => {
  const run = await solve({
    programs: {
      Server: `serveWith({ Act: () => process.nextTick(() => process.exit(0)) });`,
      Client: `log(await outcome(to("server").Act({ what: "" })), await outcome(to("server").Act({ what: "" })));`,
    },
  });
  expect(run.ok).toBe(true);
  expect(run.lines("Client")).toEqual(["ok TransportError -107"]);
});

test("malformed messages, and channels and handles that are not held, deliver nothing", async () => {
  const run = await solve({
    programs: {
      Server: `rig.serve((request) => (log("delivered"), rig.EchoResponse.encode({ echoed: 1 }, request[0])));`,
      Client: `const echo = () => rig.EchoRequest.encode({ value: 1 }, 0);
        const take = () => rig.TakeRequest.encode({ file: { handle: 1, rights: 0 } }, 0);
        const hidden = take();
        hidden[6] = 0;
        for (const channel of [0, 2, -1]) raw(frame(${Frame.call}, 1000 + channel, channel, echo()));
        for (const text of ["", "{", '["__proto__"]', '["close"]', '["close", "1"]']) raw(frame(${Frame.kernelCall}, 2000, 0, Buffer.from(text)));
        for (const request of [new Uint8Array(0), echo().subarray(0, 25), echo().fill(9, 0, 1), take(), take().subarray(0, 30), hidden])
          log(await outcome(connect("server").call(request)));
        log(await outcome(connect({ handle: 1, rights: 0 }).call(echo())));
        // The server answers with the response of another method, which the policy might treat more kindly.
        log(await outcome(connect("server").call(rig.OpenRequest.encode({ rights: 0 }, 0))));`,
    },
  });
  expect(run.ok).toBe(true);
  expect(run.lines("Client").map((it) => it.replace("TransportError ", ""))).toEqual(
    [-2, -22, -2, -9, -22, -22, -9, -22].map(String),
  );
  expect(run.lines("Server")).toEqual(["delivered"]);
  expect(run.denials.at(-1)).toContain("it does not answer the method that was called");
});

test("random frames never bring the kernel down", async () => {
  const run = await solve({
    programs: {
      Server: "serveWith();",
      Client: `let seed = 1;
        const random = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
        const file = await rig.createCallable("main");
        const samples = [rig.EchoRequest.encode({ value: 1 }, 0), rig.TakeRequest.encode({ file }, 0), Buffer.from('["copy",1,3]')];
        serveWith();
        for (let id = 1000; id < 6000; id++) {
          const bytes = Buffer.from(samples[random(3)]);
          bytes[random(bytes.length)] = random(2) ? random(3) : random(256);
          raw(frame(1 + random(5), id, random(3), bytes.subarray(0, random(4) ? undefined : random(40))));
        }
        log(await outcome(to("server").Echo({ value: 1 })));`,
    },
  });
  expect(run.failures).toEqual([]);
  expect(run.lines("Client")).toEqual(["ok"]);
});

/** The names of the live processes whose command line holds the text. A zombie has none. */
function processesWith(text) {
  return readdirSync("/proc").flatMap((pid) => {
    try {
      const words = readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
      return words.some((word) => word.includes(text)) ? words[0] : [];
    } catch {
      return [];
    }
  });
}

test.runIf(process.platform === "linux").each([
  ["SIGINT", 130],
  ["SIGKILL", null],
])("%s to the kernel leaves no process behind, not even one that spins", async (signal, status) => {
  // The tasks' programs are bundled into this folder, so its name is on their command lines.
  const temporary = scratch();
  const programs = {
    Server: `serveWith(); log("started");`,
    Client: `const { spawn } = await import("node:child_process");
      spawn(process.execPath, ["-e", "setTimeout(() => {}, 60_000)", "${temporary}"]);
      log("started");
      for (const end = Date.now() + 60_000; Date.now() < end;);`,
  };
  const flags = ["--hang-timeout=0", ...(isConfined ? ["--confine"] : [])];
  const args = [join(root, "bin/nk-ts.js"), "run", ...flags, scratch(solutionFiles({ programs }))];
  const kernel = spawn(process.execPath, args, { env: { ...process.env, TMPDIR: temporary } });
  onTestFinished(() => void kernel.kill());
  let output = "";
  kernel.stdout.on("data", (text) => (output += text));
  await expect.poll(() => output.match(/started/g) ?? [], { timeout: 30_000 }).toHaveLength(2);
  expect(processesWith(temporary).filter((name) => name === process.execPath)).toHaveLength(3);
  kernel.kill(signal);
  expect((await once(kernel, "exit"))[0]).toBe(status);
  await expect.poll(() => processesWith(temporary), { timeout: 20_000 }).toEqual([]);
});
