import { expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../../scripts/chromium.js";
import { portableResult, portableScript } from "../support/portable.js";

test("generated codecs and the security module run in a browser", async () => {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const outcome = new Promise((resolve) => {
    page.on("console", (message) => resolve(message.text()));
    page.on("pageerror", resolve);
  });
  await page.addScriptTag({ content: portableScript("browser") });
  expect(await outcome).toBe(JSON.stringify(portableResult));
});
