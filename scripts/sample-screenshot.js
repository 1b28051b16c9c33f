// Retakes docs/sample.png, with the Chromium given or the one in TIOGA_CHROMIUM. Build first.
import { chromium } from "playwright-core";
import { toHtml } from "tioga-io/convert";
import { sampleDocument } from "../examples/sample-document.js";

const [executablePath = process.env.TIOGA_CHROMIUM] = process.argv.slice(2);

const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1080, height: 600 } });
await page.setContent(toHtml(sampleDocument));
const { y: height } = await page.locator("#care").boundingBox();
const clip = { x: 0, y: 0, width: 1080, height };
await page.screenshot({ path: "docs/sample.png", fullPage: true, clip });
await browser.close();
