import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { limits } from "../../src/kernel/limits.js";
import { Frame } from "../../src/runtime/task/frames.js";
import { effort } from "../support/effort.js";
import { isConfined, grantAll, solve } from "../kernel/rig.js";

const mebibyte = 2 ** 20;
setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");

function memoryInUse() {
  // Buffers are freed one collection after they die.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Measures the kernel's memory whenever a task prints "mark". */
function gauge() {
  const marks = [];
  return { marks, onOutput: (_task, _stream, text) => text.includes("mark") && marks.push(memoryInUse()) };
}

const block = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50_000);";

// The client ends the server by its process id, which a confined task cannot see.
test.skipIf(isConfined)("a flood at a server that does not read is refused, and others are still served", async () => {
  const { marks, onOutput } = gauge();
  const run = await solve(
    {
      init: { Peer: { connections: [] } },
      programs: {
        Server: `serveWith({ Act() { ${block} }, Echo: () => ({ echoed: process.pid }) });`,
        Peer: "serveWith();",
        Client: `const { echoed: pid } = await to("server").Echo({ value: 0 });
          const stuck = outcome(to("server").Act({ what: "block" }));
          log("mark"); await to("peer").Echo({ value: 0 });
          const request = rig.BlobRequest.encode({ data: new Uint8Array(2 ** 20) }, 0);
          for (let id = 1000; id < 1400; id++) { raw(frame(${Frame.call}, id, 1, request)); raw(frame(${Frame.cancel}, id, 0)); }
          log(await outcome(connect("server").call(request)), await outcome(to("peer").Echo({ value: 0 })));
          log("mark"); await to("peer").Echo({ value: 0 });
          process.kill(pid, "SIGKILL");
          await stuck;`,
      },
    },
    { onOutput },
  );
  expect(run.lines("Client")).toEqual(["mark", "TransportError -12 ok", "mark"]);
  expect(marks[1] - marks[0]).toBeLessThan(2 * limits.unreadBytes + 16 * mebibyte);
});

test("a task that floods and does not read is held back, then counts as hung", async () => {
  const run = await solve(
    {
      init: { Peer: { wait_for: "start" } },
      programs: {
        Server: "serveWith();",
        Peer: `const burst = Buffer.concat(Array(1024).fill(frame(${Frame.call}, 5, 99)));
          for (let count = 1; ; count++) { raw(burst); log(count * 1024); }`,
        Client: `for (let value = 0; value < 200; value++) await to("server").Echo({ value }); log("served");`,
      },
    },
    { hangTimeout: 2000 },
  );
  expect(run.failures).toEqual(["Peer hung: it has not answered the kernel for 2 s"]);
  expect(run.lines("Client")).toEqual(["served"]);
  expect(Number(run.lines("Peer").at(-1))).toBeLessThan(limits.owedBytes / 16);
});

test("a task cannot hold more handles than its limit", async () => {
  const run = await solve({
    programs: {
      Client: `const made = await Promise.all(Array.from({ length: ${limits.handles + 1} }, () => outcome(rig.createResource(2))));
        log(made.indexOf("TransportError -12"));
        for (let handle = 2; handle < 300; handle++) await rig.closeHandle({ handle });
        let depth = 1;
        try { for (let last = { handle: 1 }; ; depth++) last = await rig.copyHandle(last, 2); } catch ({ code }) { log(depth, code); }`,
    },
  });
  expect(run.lines("Client")).toEqual([`${limits.handles}`, `${limits.handleDepth} -12`]);
});

test("the kernel does not grow with calls made and handles closed", { timeout: 600_000 }, async () => {
  // An effort of ten makes it a million calls and ten thousand handles.
  const scale = effort;
  const { marks, onOutput } = gauge();
  const run = await solve(
    {
      policy: `use nk.flow._ ${grantAll}
        policy object state : Flow { type State = "open" config = { states : ["open"], initial : "open", transitions : { "open" : ["open"] } } }
        response src=rig.Server endpoint=main method=Open { state.init {sid : message.file.handle} }`,
      programs: {
        Server: `serveWith({ Take: ({ file }) => rig.revokeHandle(file).then(() => ({ seen: "" })) });`,
        Client: `const server = to("server");
          const repeat = (count, step) => Promise.all(Array.from({ length: 50 }, async () => { for (let done = 0; done < count; done += 50) await step(); }));
          for (const scale of [0.2, ${scale}]) {
            await repeat(100_000 * scale, () => server.Echo({ value: 1 }));
            await repeat(1000 * scale, async () => { const opened = await server.Open({ rights: 1 }); await server.Take(opened); await rig.closeHandle(opened.file); });
            log("mark");
            await sleep(50);
            await server.Echo({ value: 1 });
          }`,
      },
    },
    { onOutput },
  );
  expect(run.ok).toBe(true);
  if (effort > 1) console.log(`bytes in use before and after: ${marks.join(", ")}`);
  expect(marks[1] - marks[0]).toBeLessThan(mebibyte);
});
