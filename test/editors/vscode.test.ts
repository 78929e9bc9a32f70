// Needs editors/vscode/nk-ts.vsix, which `npm run pack:vscode` makes.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { richClient, startServer } from "../editor/client.js";
import { root } from "../support/scratch.js";

const unpacked = mkdtempSync(join(tmpdir(), "nk-ts-vsix-"));
afterAll(() => rmSync(unpacked, { recursive: true }));
execFileSync("unzip", ["-q", join(root, "editors/vscode/nk-ts.vsix"), "-d", unpacked]);
const inside = (path) => join(unpacked, "extension", path);
const read = (path) => JSON.parse(readFileSync(inside(path), "utf8"));
const server = startServer(richClient, inside("dist/server/bin/nk-ts.js"));

test("the package has every file that its manifest names", () => {
  const { main, contributes } = read("package.json");
  const { grammars, languages, yamlValidation } = contributes;
  const paths = [main, ...yamlValidation.map(({ url }) => url), ...languages.flatMap((it) => it.configuration ?? [])];
  expect(paths.filter((path) => !existsSync(inside(path)))).toEqual([]);
  expect(grammars.map(({ path }) => read(path).scopeName)).toEqual(grammars.map(({ scopeName }) => scopeName));
});

test("its server runs tests and proves goals with nothing else installed", async () => {
  const editor = await server.project();
  const titles = async (path) => (await editor.ask("codeLens", path)).map(({ command }) => command.title);
  expect(await titles("security.psl")).toEqual(["passed", "passed"]);
  expect(await titles("shop.goals")).toEqual(["proved", expect.stringMatching(/^violated: .*Place.*rush : 16/)]);
});
