import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { catalogue } from "../../src/diagnostics/catalogue.js";
import { check, createMemoryHost, renderDiagnostic } from "../../src/index.js";
import { printable } from "../../src/runtime/printable.js";
import { readFolder } from "../support/compile.js";
import { root, run, scratch } from "../support/scratch.js";

const headings = {
  source: "Files",
  solutions: "Solutions",
  cmake: "CMake and sources",
  syntax: "Syntax",
  templates: "Ginger templates",
  spec: "IDL, CDL and EDL",
  policy: "Policies",
  tests: "PAL tests",
  goals: "Security goals",
  lints: "What a policy allows",
  legacy: "security.cfg",
  init: "init.yaml",
  run: "Running",
  tighten: "Tightening",
};
const fixtures = readFolder("fixtures/diagnostics");
const areas = Object.entries(headings).map(([area, heading]) => ({
  heading,
  examples: parse(fixtures[`${area}.yaml`] ?? "{}"),
}));

function outputOf({ command, files, encoding = "utf8" }) {
  const saved = Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text, encoding)]));
  if (command === undefined)
    return check(["."], { host: createMemoryHost(saved) })
      .diagnostics.map((it) => renderDiagnostic(it))
      .join("\n");
  const [name, ...args] = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
  const folder = scratch(saved);
  return run(name, args, folder).output.replaceAll(`${folder}/`, "");
}

function section(code, example) {
  const { severity, about } = catalogue[code];
  const shown = new RegExp(String.raw`^.*: (?:error|warning)\[${code}\]: .*(?:\n  .*)*`, "m").exec(
    outputOf(example),
  )?.[0];
  expect(shown, `the example of ${code}`).toBeDefined();
  const command = example.command === undefined ? "" : `$ ${example.command}\n`;
  const text = (command + shown).split("\n").map(printable).join("\n");
  const fence = text.includes("```") ? "````" : "```";
  return `### ${code}\n\n${severity === "warning" ? "Warning. " : ""}${about}\n\n${fence}text\n${text}\n${fence}`;
}

test("every code has an example", () => {
  expect(areas.flatMap(({ examples }) => Object.keys(examples)).sort()).toEqual(Object.keys(catalogue).sort());
});

test("every example gives its diagnostic, and the manual's page is current", async () => {
  const page = [
    "# Diagnostics",
    "<!-- Generated from the catalogue and fixtures/diagnostics by `npm test -- -u`. -->",
    "A code is an error unless it is marked as a warning. `--allow CODE` switches a warning off. Each example shows what `nk-ts check` prints, unless it names another command; its input is in `fixtures/diagnostics`.",
    ...areas.flatMap(({ heading, examples }) => [
      `## ${heading}`,
      ...Object.entries(examples).map(([code, example]) => section(code, example)),
    ]),
  ];
  await expect(`${page.join("\n\n")}\n`).toMatchFileSnapshot(join(root, "docs/diagnostics.md"));
});
