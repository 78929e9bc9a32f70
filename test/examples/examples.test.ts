import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createMemoryHost, verify } from "../../src/index.js";
import { expectTestsToPass, readFolder } from "../support/compile.js";
import { linkPackage, run, scratch, writeFiles } from "../support/scratch.js";
import { typeErrors } from "../support/type-errors.js";

const names = ["ping", "updater", "dialogs", "gateway"];

function filesOf(name) {
  return Object.fromEntries(
    Object.entries(readFolder(`examples/${name}`)).filter(([path]) => !/^(generated|state)/.test(path)),
  );
}

test.each(names)("the policy of %s passes its tests", (name) => expectTestsToPass(filesOf(name)));

test("ping shows a call out of turn being denied, and fails when every request is", () => {
  const folder = scratch(filesOf("ping"));
  const { status, stdout, stderr } = run("nk-ts", ["run", folder]);
  expect(stdout.match(/granted|denied/g)).toEqual(["granted", "granted", "granted", "denied", "granted"]);
  expect(stderr).toMatch(/^kernel: denied request .* method=Ping: `turn.enter .*\n$/);
  expect(status).toBe(0);
  appendFileSync(join(folder, "security.psl"), "request { deny () }\n");
  expect(run("nk-ts", ["run", folder])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("`ping.Client` failed"),
  });
});

test("updater installs the verified image and no other", () => {
  const { status, stdout, stderr } = run("nk-ts", ["run", scratch(filesOf("updater"))]);
  expect(stdout.match(/^\[update.Updater\].*/gm)).toEqual(['[update.Updater] installed "firmware 2.0"']);
  expect(stderr).toMatch(/^kernel: denied request .* method=Install: `mic.read/);
  expect(status).toBe(0);
});

test("dialogs takes scripted answers, and asks again for text that the application refuses", () => {
  const { status, stdout, stderr } = run("nk-ts", ["run", scratch(filesOf("dialogs")), "--boot-arg", "pin=123456"]);
  expect(stdout).toContain("[ui.Dialogs] A PIN has 4 to 8 digits.");
  expect(stdout).toContain("[ui.App] set up with Wi-Fi and NFC, the dark theme and a PIN of 6 digits");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

test("the goals of gateway are proved, but not once the plug-in may read the key's folder", async () => {
  const verdicts = async (files) =>
    (await verify(["."], { host: createMemoryHost(files), asDeployed: true })).goals.map(({ verdict }) => verdict);
  const files = filesOf("gateway");
  expect(await verdicts(files)).toEqual(["proved", "proved", "proved", "proved"]);
  const config = files["nk.config.yaml"].replace("memory: 128M", "read: [state]");
  expect(await verdicts({ ...files, "nk.config.yaml": config })).toEqual(["proved", "proved", "proved", "violated"]);
});

test("the examples build with no warning, and type-check", () => {
  const folder = scratch();
  for (const name of names) {
    writeFiles(join(folder, name), filesOf(name));
    expect(run("nk-ts", ["build", name], folder)).toMatchObject({ status: 0, stderr: "" });
  }
  linkPackage(folder);
  expect(typeErrors(folder)).toBe("");
});
