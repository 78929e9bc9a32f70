import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { build, check, runTests } from "../../src/index.js";
import { errorsOf } from "../support/compile.js";
import { commandsFolder, follow, read, replay, samplesOf } from "../support/samples.js";
import { linkPackage, root, scratch, writeFiles } from "../support/scratch.js";
import { typeErrors } from "../support/type-errors.js";

// A sample with a title is a file, and the files of one page are one folder. A `console` sample is run in that folder.

const pages = [
  "README.md",
  "CHANGELOG.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const tutorial = "docs/tutorial.md";
/** These change their files as they go, so they are followed in order: the last two in test/deploy/walks.test.ts. */
const walks = [tutorial, "docs/start-kasperskyos.md", "docs/start-typescript.md"];

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(pages)("every sample of %s names its file, and every link leads somewhere", (page) => {
  expect(
    samplesOf(page).filter(({ language, title }) => /^([ice]dl|psl|cfg|yaml|ts)$/.test(language) && !title),
  ).toEqual([]);
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file === "" ? page : join(dirname(page), file);
    return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  expect(pages.slice(1).filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

test("the samples of each page check, pass their tests, give the output shown and type-check", async () => {
  const [all, bin] = [scratch(), commandsFolder()];
  linkPackage(all);
  for (const page of pages.filter((it) => !walks.includes(it))) {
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
  const folder = scratch();
  follow(tutorial, folder);
  linkPackage(folder);
  expect(typeErrors(folder)).toBe("");
}, 180_000);
