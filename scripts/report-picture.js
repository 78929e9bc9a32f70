// Makes docs/report.png, the picture of the report on examples/updater. Run it from the root, after `npm run build`.
import { execFileSync } from "node:child_process";
import { launchChromium } from "./chromium.js";

const html = execFileSync(process.execPath, ["bin/nk-ts.js", "report", "examples/updater"], { encoding: "utf8" });
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 860, height: 1038 } });
  await page.setContent(html);
  await page.addStyleTag({ content: "header, #graph .legend { display: none } h2 { margin-top: 8px; border: 0 }" });
  await page.locator("#calls td.conditional a").first().click();
  await page.screenshot({ path: "docs/report.png" });
} finally {
  await browser.close();
}
