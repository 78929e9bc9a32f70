import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readRecord } from "../../src/analysis/record/events.js";
import { withOmissions } from "../../src/runtime/security/omissions.js";
import { diagnose } from "../support/compile.js";
import { run, scratch } from "../support/scratch.js";
import { grantAll, solutionFiles } from "./rig.js";

test("`--record` writes each granted event once, with no values, in place of an earlier record", () => {
  const folder = scratch(
    solutionFiles({
      policy: `${grantAll} request dst=rig.Server endpoint=other { deny () }`,
      files: { events: `{"format":1,"event":"execute","src":"Older","dst":"Older"}\n` },
      programs: {
        Server: "serveWith();",
        Client: `const { main, other } = rig.createServerProxy(connect("server"));
          for (const it of [main, other, main]) await outcome(it.Act({ what: "secret" }));
          await rig.createServerSecurity(rig.connectSecurity()).Check({ value: 1 });
          await rig.notifyReady();`,
      },
    }),
  );
  expect(run("nk-ts", ["run", "--record", "events"], folder).status).toBe(0);
  const { events, faults } = readRecord(readFileSync(join(folder, "events"), "utf8"));
  expect(faults).toEqual([]);
  expect(events.map((it) => Object.values(it).join(" "))).toEqual([
    "1 execute kl.core.Core kl.core.Core main",
    "1 execute kl.core.Core Einit main",
    "1 execute Einit rig.Server main",
    "1 execute Einit rig.Client main",
    "1 request rig.Client rig.Server main rig.Service rig.Server Act",
    "1 response rig.Server rig.Client main rig.Service rig.Server Act",
    "1 security rig.Client rig.Guard Check",
    "1 request rig.Client kl.core.Core task.Task kl.core.Task NotifyReady",
    "1 response kl.core.Core rig.Client task.Task kl.core.Task NotifyReady",
  ]);
});

test.skipIf(process.platform !== "linux")("a record that cannot be written fails the run", () => {
  const folder = scratch(solutionFiles({ programs: { Client: `log("ran");` } }));
  const { status, stdout, stderr } = run("nk-ts", ["run", "--record", "/dev/full"], folder);
  expect([status, stdout, stderr]).toEqual([1, "[Client] ran\n", expect.stringMatching(/^\/dev\/full:1:1: error/)]);
});

test.each([
  ['{"format":1,"event":"requ', "expected an object of JSON with a `format`"],
  ["null", "expected an object of JSON with a `format`"],
  ['{"format":2}', "this record has format 2, and needs a newer nk-ts"],
  ['{"format":1,"event":"call"}', "`event` is not a kind of event"],
  ['{"format":1,"event":"request","src":{"className":"A"}}', "this is a line of an audit log, and not of a record"],
  ['{"format":1,"event":"request","src":"A"}', "`dst` must be a name"],
  ['{"format":1,"event":"security","src":"A","dst":"A"}', "a security query has no `dst`"],
  ['{"format":1,"event":"security","src":"A","method":1}', "`method` must be a name"],
])("the line %s is a fault with its place", (line, problem) => {
  const good = '\ufeff{"format":1,"event":"security","src":"A","later":1}\r\n\r\n';
  const { events, faults } = readRecord(`${good}${line}\n`);
  expect([events.length, faults]).toEqual([1, [{ start: good.length, end: good.length + line.length, problem }]]);
});

test.each([["pin"], ["Login.pin"], ["app.Auth.Login.pin"]])("`%s` is omitted at any depth, with its length", (name) => {
  const entry = {
    interface: "app.Auth",
    method: "guard.Login",
    parameters: { pin: "1", users: [{ name: "a", pin: "2" }] },
    cut: ["pin", "users[0].pin", "users"].map((at) => ({ at, kept: 1, length: 2 })),
  };
  expect(withOmissions(entry, new Set([name]))).toEqual({
    ...entry,
    parameters: { users: [{ name: "a" }] },
    cut: entry.cut.slice(2),
    omitted: ["pin"],
  });
  expect(withOmissions(entry, new Set(["Logout.pin", "app.Other.Login.pin"]))).toBe(entry);
});

test("a name to omit that matches nothing stops the run", () => {
  const files = { "nk.config.yaml": "audit:\n  omit: [what, rig.Guard.Own.sid, Act.waht]" };
  const { status, stderr } = run("nk-ts", ["run"], scratch(solutionFiles({ programs: { Client: "" }, files })));
  expect(status).toBe(1);
  expect(stderr.match(/^nk.config.yaml.*/gm)).toEqual([
    expect.stringMatching(/:2:35: error.*`Act.waht` is not a param/),
  ]);
  expect(stderr).toContain("`Act.what`");
});

test("`check` does not ask that `Einit` may start a task on demand", () => {
  const files = {
    "init.yaml": "entities: [{ name: A }, { name: B }]",
    "security.psl": `use nk.base._ use EDL Einit use EDL kl.core.Core task class A task class B
      execute src=kl.core.Core { grant () } execute src=Einit dst=A { grant () } execute src=A dst=B { grant () }`,
  };
  expect(diagnose(files)).toEqual([expect.stringContaining("start-denied")]);
  expect(diagnose({ ...files, "nk.config.yaml": "tasks: { B: { start: on-demand } }" })).toEqual([]);
});

test.each([
  ["restart: always", "on-failure"],
  ["restart: { when: on-failure, limit: -1 }", "expected a number of restarts"],
  ["restart: { when: on-failure, delay: 5 }", "expected a duration with its unit"],
  ["start: later", "on-demand"],
])("`%s` is a fault of the configuration", (entry, problem) => {
  const files = { "A.edl": "task class A", "nk.config.yaml": `tasks: { A: { ${entry} } }` };
  expect(diagnose(files)).toEqual([
    expect.stringMatching(new RegExp(`^nk.config.yaml:1:\\d+ yaml-schema: .*${problem}`)),
  ]);
});

test.each([
  ["security.psl", "something other than the record"],
  ["log", "it is the audit log"],
])("`--record %s` is refused, and loses nothing", (path, reason) => {
  const files = solutionFiles({ programs: { Client: "" } });
  const folder = scratch(files);
  const { status, stderr } = run("nk-ts", ["run", "--audit-log", "log", "--record", path], folder);
  expect([status, stderr]).toEqual([1, expect.stringContaining(reason)]);
  expect(readFileSync(join(folder, "security.psl"), "utf8")).toBe(files["security.psl"]);
});
