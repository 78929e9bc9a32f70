import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as runtime from "../../src/runtime/index.js";
import { root, run, scratch } from "../support/scratch.js";

const page = readFileSync(join(root, "docs/runtime.md"), "utf8");

test("the solution on the page of the API runs", () => {
  const samples = [...page.matchAll(/^```\w+ title="(.+)"\n([^]*?)^```/gm)].map(([, path, text]) => [path, text]);
  const { status, output } = run("nk-ts", ["run", scratch(Object.fromEntries(samples))]);
  expect({ status, output }).toEqual({ status: 0, output: "[app.Client] buy milk\n" });
});

test("the page names every function that a task can call", () => {
  const folder = join(root, "src/runtime/task");
  const source = readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join("");
  const names = Object.keys(runtime).filter((name) => source.includes(`function ${name}(`));
  expect(names).toContain("serve");
  expect(names.filter((name) => !page.includes(`\`${name}(`))).toEqual([]);
});
