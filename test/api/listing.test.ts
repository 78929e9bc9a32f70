import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { einitGenerator } from "../../src/cli/commands/einit-ts.js";
import { transportGenerator } from "../../src/cli/commands/nk-gen-ts.js";
import { moduleGenerator } from "../../src/cli/commands/nk-psl-gen-ts.js";
import { solutionTool } from "../../src/cli/commands/nk-ts.js";
import { root } from "../support/scratch.js";

// Whatever is in api/ has to keep working in later releases. After a deliberate change, run `npm test -- -u`.

const entries = ["index", "runtime", "kernel", "testing"];

test.each(entries)("the listing of the export %s is current", async (name) => {
  const declarations = readFileSync(join(root, `dist/${name}.d.ts`), "utf8")
    .replace(/^ *\/\*\*[^]*?\*\/\n|^ *(?:private .*|#private;|\/\/.*)?\n/gm, "")
    .replace(/^export (?:type )?\{ .* \};$/gm, (line) => line.replace(/(?<=[{,]) /g, "\n    ").replace(" }", "\n}"));
  await expect(declarations).toMatchFileSnapshot(join(root, `api/${name}.txt`));
});

test("the listing of the commands and their flags is current", async () => {
  const tool = solutionTool();
  const commands = [transportGenerator(), moduleGenerator(), einitGenerator(), tool, ...tool.commands];
  const help = commands.map((command) => command.configureHelp({ helpWidth: 120 }).helpInformation());
  await expect(help.join("\n\n")).toMatchFileSnapshot(join(root, "api/commands.txt"));
});

test.each(entries)("the export %s has exactly the values that it declares", async (name) => {
  const [, declared] = /^export \{ (.*) \};$/m.exec(readFileSync(join(root, `dist/${name}.d.ts`), "utf8"));
  const exported = await import(join(root, `dist/${name}.js`));
  expect(Object.keys(exported).sort()).toEqual(declared.split(", ").sort());
});
