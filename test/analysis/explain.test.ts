import { expect, test } from "vitest";
import { explain } from "../../src/operations/explain.js";
import { explanationAsText } from "../../src/cli/formats/explanation.js";
import { createMemoryHost } from "../../src/index.js";
import { brief, type Files, lab, readFolder } from "../support/compile.js";
import { run } from "../support/scratch.js";

const vault = readFolder("fixtures/analysis/vault");

async function explained(event: string, files: Files = vault) {
  const result = await explain(".", event, { host: createMemoryHost(files) });
  return (result.ok ? explanationAsText(result, {}) : result.diagnostics.map(brief)).join("\n");
}

const withLab = (policy: string) => ({ ...lab, "security.psl": `use lab.classes._ use nk.regex._\n${policy}` });

test("earlier cases set up the state, and each rule has its result", async () => {
  const event = 's <- execute dst=Safe; Clerk ~> s : vault.Unlock {key : "1"}\nClerk ~> s : vault.Take {amount : 101}';
  expect(await explained(event)).toMatchInlineSnapshot(`
    "granted: execute src=kl.core.Core dst=Safe
    granted: request src=Clerk dst=Safe endpoint=vault method=Unlock

    denied: request src=Clerk dst=Safe endpoint=vault method=Take
      \`assert (message.amount <= 100)\` at security.psl:34:9 denied
    matching bindings:
      security.psl:32:5: request src=Clerk dst=Safe endpoint=vault method=Take
        line 33: door.allow {sid : dst_sid, states : ["open"]} -> granted
        line 34: assert (message.amount <= 100) -> denied"
  `);
});

test("a choice shows its arm, and a process with no state gets a note", async () => {
  expect(await explained('Clerk ~> Safe : vault.Unlock {key : "1"}')).toMatchInlineSnapshot(`
    "denied: request src=Clerk dst=Safe endpoint=vault method=Unlock
      \`door.enter {sid : dst_sid, state : "open"}\` at security.psl:27:24 denied
    matching bindings:
      security.psl:25:5: request src=Clerk dst=Safe endpoint=vault method=Unlock
        line 26: choice (re.select {text : message.key}) -> took "[0-9]+"
          line 27: door.enter {sid : dst_sid, state : "open"} -> denied
    note: \`door\` keeps state, and a class name stands for a process that was started without an event; to start one, begin with \`p <- execute dst=Safe;\` and then name \`p\`"
  `);
});

test("the note names the process whose state was asked for, unless it was started", async () => {
  const files = {
    ...vault,
    "security.psl": vault["security.psl"]!.replace("door.allow {sid : dst_sid", "door.allow {sid : src_sid"),
  };
  expect(await explained("Clerk ~> Safe : vault.Take {}", files)).toContain("p <- execute dst=Clerk;");
  expect(await explained("c <- execute dst=Clerk; c ~> Safe : vault.Take {}", files)).not.toContain("note:");
});

test("a default denial lists the nearest bindings with the selectors that failed", async () => {
  expect(await explained("Guest ~> Safe : vault.Take {}")).toMatchInlineSnapshot(`
    "denied: request src=Guest dst=Safe endpoint=vault method=Take
      no rule matched
    nearest bindings:
      security.psl:32:5: request src=Clerk dst=Safe endpoint=vault method=Take
        wants src=Clerk, but the event has src=Guest
      security.psl:37:1: request src=Guest dst=Safe endpoint=vault method=Wipe
        wants method=Wipe, but the event has method=Take
      security.psl:25:5: request src=Clerk dst=Safe endpoint=vault method=Unlock
        wants src=Clerk, but the event has src=Guest
        wants method=Unlock, but the event has method=Take"
  `);
});

test("a failed expression stops the rules", async () => {
  const files = withLab(
    "request { grant () }\nrequest interface=lab.Store method=Batch { assert (message.key.index > 0) }",
  );
  const text = await explained('lab.Client ~> lab.Server : front.Batch {key : {name : "x"}}', files);
  expect(text).toContain("failed: the union holds another member");
  expect(text).toContain("grant () -> not run");
  expect(text).toContain("assert (message.key.index > 0) -> failed");
});

test("a choice with no matching arm adds no rule", async () => {
  const files = withLab(
    'request interface=lab.Store method=Find { choice (re.select {text : message.name}) { "a" : grant () } }',
  );
  expect(await explained("lab.Client ~> lab.Server : front.Find {}", files)).toMatch(
    /no rule matched[^]*no arm matched/,
  );
});

test("says what is uncertain without the SDK", async () => {
  const files = withLab("use kl.VfsNet._\nrequest interface=kl.Net { grant () }");
  const text = await explained("lab.Client ~> kl.VfsNet : net.Send {}", files);
  expect(text).toMatch(/^denied[^]*can deny but not grant[^]*the event gives none[^]*SDK's own rules are missing/);
});

test.each([
  ["Clerk ~> Safe : vault.Tke {}", "<event>:1:23 selector-mismatch"],
  ["Clerk ~>", "<event>:1:"],
  [" ", "there is no event to explain"],
  ["Nobody ~> Safe : vault.Lock {}", "<event>:1:1 unknown-process"],
])("refuses `%s` with its place", async (event, expected) => {
  expect(await explained(event)).toContain(expected);
});

test("the command answers with 0 whatever the decision, and needs an event", () => {
  const folder = "fixtures/analysis/vault";
  const { status, stdout } = run("nk-ts", ["explain", folder, "Guest ~> Safe : vault.Lock {}", "--format", "json"]);
  expect([status, JSON.parse(stdout).explained[0].granted]).toEqual([0, false]);
  expect(run("nk-ts", ["explain", folder]).status).toBe(2);
});
