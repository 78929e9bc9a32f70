import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { build, check, runTests } from "../../src/index.js";
import { errorsOf } from "../support/compile.js";
import { linkPackage, root, scratch, typeErrors, writeFiles } from "../support/scratch.js";

// A sample with a title is a file, and the files of one page are one folder. A `console` sample is run in that folder.

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const tutorial = "docs/tutorial.md";
const read = (page) => readFileSync(join(root, page), "utf8");

function samplesOf(page) {
  const fences = read(page).matchAll(/^(`{3,})(\w*)(?: title="([^"]+)")?\n([^]*?)^\1$/gm);
  return [...fences].map(([, , language, title, text]) => ({ language, title, text }));
}

/** Runs each `$ command`, and expects the lines below it. A line of `...` stands for any lines. */
function replay(transcript: string, folder: string, bin: string) {
  for (const [, command, shown] of transcript.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const env = { ...process.env, PATH: [bin, process.env.PATH].join(delimiter) };
    const { stdout } = spawnSync("sh", ["-c", `exec 2>&1; ${command}`], { cwd: folder, env, encoding: "utf8" });
    const pattern = shown.replace(/.*\n/g, (line) =>
      line === "...\n" ? "(?:.*\\n)*" : line.replace(/[^\w\s]/g, "\\$&"),
    );
    if (!new RegExp(`^${pattern}$`).test(stdout)) expect(stdout, command).toBe(shown);
  }
}

function commandsFolder() {
  const bin = scratch();
  for (const name of readdirSync(join(root, "bin")).filter((it) => it.endsWith(".js")))
    symlinkSync(join(root, "bin", name), join(bin, name.replace(".js", "")));
  return bin;
}

test.each(pages)("every sample of %s names its file, and every link leads somewhere", (page) => {
  expect(
    samplesOf(page).filter(({ language, title }) => /^([ice]dl|psl|cfg|yaml|ts)$/.test(language) && !title),
  ).toEqual([]);
  const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
  expect(links.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});

test("the README lists every page", () => {
  expect(pages.slice(1).filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

test("the samples of each page check, pass their tests, give the output shown and type-check", async () => {
  const [all, bin] = [scratch(), commandsFolder()];
  linkPackage(all);
  for (const page of pages.filter((it) => it !== tutorial)) {
    const samples = samplesOf(page);
    const files = samples.filter(({ title }) => title);
    const folder = join(all, page.replace(/\W/g, "-"));
    mkdirSync(folder);
    writeFiles(folder, Object.fromEntries(files.map(({ title, text }) => [title, text])));
    if (files.some(({ language }) => /^([ice]dl|psl|cfg)$/.test(language))) {
      expect(errorsOf(check([folder]).diagnostics), page).toEqual([]);
    }
    if (files.some(({ text }) => /\bsequence\s*["{]/.test(text))) {
      const { ok, tests } = await runTests([folder]);
      expect([ok, tests.filter(({ failure }) => failure)], page).toEqual([true, []]);
    }
    for (const { language, text } of samples) if (language === "console") replay(text, folder, bin);
    if (files.some(({ text }) => text.includes("/generated/"))) {
      writeFiles("/", Object.fromEntries(build(folder).outputs.map(({ path, text }) => [path, text])));
    }
  }
  expect(typeErrors(all)).toBe("");
}, 180_000);

test("the tutorial works when followed word for word in an empty folder", () => {
  const [folder, bin] = [scratch(), commandsFolder()];
  for (const { language, title, text } of samplesOf(tutorial)) {
    if (title) writeFiles(folder, { [title]: text });
    else if (language === "console") replay(text, folder, bin);
  }
  linkPackage(folder);
  expect(typeErrors(folder)).toBe("");
}, 180_000);
