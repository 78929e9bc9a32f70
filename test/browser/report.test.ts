import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../../scripts/chromium.js";
import { readFolder } from "../support/compile.js";
import { run, scratch } from "../support/scratch.js";

const vault = readFolder("fixtures/analysis/vault");
let browser: Browser;

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** The page must load nothing else, and log no error. */
async function open(files: Record<string, string>, javaScriptEnabled = true) {
  const folder = scratch(files);
  expect(run("nk-ts", ["report", "-o", "report.html"], folder)).toMatchObject({ status: 0, stderr: "" });
  const url = pathToFileURL(join(folder, "report.html")).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, javaScriptEnabled });
  const faults: string[] = [];
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const take = '#calls tr[data-name="Safe : vault.Take"] td.conditional a';

test("draws the classes, their channel and the machine", async () => {
  const page = await open(vault);
  expect(await page.locator("#graph .node").allTextContents()).toEqual(
    ["Safe", "Clerk", "Guest"].map((it) => expect.stringContaining(it)),
  );
  expect(await page.locator("#graph .edge path:not([stroke-dasharray])").count()).toBe(1);
  expect(await page.locator("#machines .node text").allTextContents()).toEqual(["locked", "open"]);
  expect(await page.locator("#machines .edge text").allTextContents()).toEqual(["execute dst=Safe", "Unlock", "Lock"]);
});

test("a cell leads to its rules, by mouse and by keyboard", async () => {
  const page = await open(vault);
  const detail = page.locator("#detail");
  await page.click(take);
  expect(await detail.locator("h3, h4").allTextContents()).toEqual([
    "Clerk → Safe : vault.Take",
    "request: on a condition",
    "response: always",
    "error: never, as no binding matches",
  ]);
  expect(await detail.locator("article").first().innerText()).toMatch(/security.psl:32[^]*message.amount <= 100/);
  await page.keyboard.press("Escape");
  expect(await detail.isVisible()).toBe(false);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  expect(await detail.locator("h3").textContent()).toBe("Guest → Safe : vault.Take");
});

test("with no script, a cell leads to its first binding", async () => {
  const page = await open(vault, false);
  await page.click(take);
  expect(await page.locator("article:target").innerText()).toContain("method=Take");
});

test("text from the sources stays text", async () => {
  const state = String.raw`</svg></pre><img src=x onerror=alert(1)>&amp;\N$&`;
  const rest = Object.fromEntries(Object.entries(vault).filter(([path]) => !path.endsWith(".psl")));
  const text = vault["security.psl"]!.replaceAll('"open"', () => `"${state.replace("\\", "\\\\")}"`);
  const page = await open({ ...rest, "<img src=y>'.psl": text });
  await page.click(take);
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.locator("#machines .node text").allTextContents()).toEqual(["locked", state]);
  expect(await page.title()).toBe("What <img src=y>'.psl allows");
  expect(await page.locator("#detail").innerText()).toContain("<img src=x onerror=alert(1)>&amp;");
});

test("eleven classes fit the window, in text that can be read and that does not overlap", async () => {
  const names = "Planner Radio Pilot Locator Fusion Pump Motors Camera Battery Journal Archive".split(" ");
  const calls = [
    [0, 1],
    [1, 2],
    [2, 0],
    [0, 4],
    [4, 3],
    [0, 5],
    [0, 6],
    [0, 7],
    [2, 8],
    [5, 8],
    [8, 9],
    [9, 10],
  ] as const;
  const page = await open({
    "Part.idl": "package Part interface { StartAction(); StopAction(); }",
    ...Object.fromEntries(names.map((it) => [`${it}.edl`, `task class ${it} endpoints { control : Part }`])),
    "security.psl": [
      "use nk.base._ execute { grant () } response { grant () }",
      ...names.map((name) => `use EDL ${name}`),
      ...calls.map(([src, dst]) => `request src=${names[src]} dst=${names[dst]} { grant () }`),
    ].join("\n"),
  });
  const boxesOf = async (selector: string) =>
    (await Promise.all((await page.locator(selector).all()).map((it) => it.boundingBox()))).map((box) => box!);
  const labels = await boxesOf("#graph .node text");
  expect(labels).toHaveLength(11);
  for (const { x, width } of [...labels, ...(await boxesOf("#calls"))]) expect(x + width).toBeLessThanOrEqual(1280);
  for (const a of labels) {
    expect(a.height).toBeGreaterThanOrEqual(13);
    const touching = labels.filter(
      (b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height,
    );
    expect(touching).toEqual([a]);
  }
  expect(await page.locator("#calls td.always").count()).toBe(2 * calls.length);
});

const shownRows = (page) =>
  page.locator("#calls tbody tr:visible").evaluateAll((rows) => rows.map((it) => it.dataset.name));

test("a search keeps the rows that have its words, with their server and their bindings", async () => {
  const page = await open(vault);
  await page.fill("#search", "safe WIPE");
  expect(await shownRows(page)).toEqual(["Safe : vault.Wipe"]);
  expect(await page.locator("#calls tbody th:visible").allTextContents()).toEqual(["Safe", "vault.Wipe"]);
  expect(await page.locator("#bindings article:visible code").allTextContents()).toEqual([
    "request src=Guest dst=Safe endpoint=vault method=Wipe",
    "response src=Safe",
  ]);
  expect(await page.locator("#machines figure").isVisible()).toBe(false);
  await page.fill("#search", "amount");
  expect(await page.locator("#count").textContent()).toBe("0 of 5 methods, 1 of 7 bindings");
  await page.fill("#search", "");
  expect(await shownRows(page)).toHaveLength(5);
  expect(await page.locator(".dim").count()).toBe(0);
});

test("a class keeps what it may call and what it serves", async () => {
  const page = await open(vault);
  await page.selectOption("#class", "Guest");
  expect(await shownRows(page)).toEqual(["Safe : vault.Wipe"]);
  expect(await page.locator("#graph .node.dim").allTextContents()).toEqual([expect.stringContaining("Clerk")]);
  expect(await page.locator("#bindings").innerText()).not.toContain("src=Clerk");
  await page.click('#calls tr[data-name="Safe : vault.Wipe"] td.always a');
  expect(await page.locator("#detail h3").textContent()).toBe("Guest → Safe : vault.Wipe");
  await page.selectOption("#class", "Safe");
  expect(await shownRows(page)).toHaveLength(4);
});

test("each solution has its own cells and rules", async () => {
  const policy = vault["security.psl"]!.replace("<= 100", "<= 7");
  const page = await open({ ...vault, "other.psl": policy, "other.yaml": vault["init.yaml"]! });
  for (const [name, title, rule] of [
    ["other", "other.psl", "<= 7"],
    ["init", "security.psl", "<= 100"],
  ]) {
    await page.selectOption("#solution", name!);
    expect([await page.title(), await page.locator("#detail").isVisible()]).toEqual([`What ${title} allows`, false]);
    await page.click(take);
    expect(await page.locator("#detail").innerText()).toContain(rule);
  }
});

test("goals have their verdicts, and a violated one its trace", async () => {
  const goals = `goal "no <b>guest</b> takes" { never request src=Guest method=Take }
    goal "nobody wipes" { never request method=Wipe }`;
  const page = await open({ ...vault, "security.goals": goals });
  const [proved, violated] = await page.locator("#goals article").allInnerTexts();
  expect(proved).toMatch(/^proved no <b>guest<\/b> takes\s+security.goals:1$/);
  expect(violated).toMatch(/^violated nobody wipes[^]*vault.Wipe.*\n.*granted by `grant \(\)` at security.psl:37/);
});
