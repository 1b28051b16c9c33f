import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { projectRoot } from "../support/command.js";

/** As a user's bundler makes it: for a browser, with no polyfill. */
async function bundled(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: projectRoot },
    platform: "browser",
    bundle: true,
    minify: true,
    write: false,
    logLevel: "silent",
  });
  return outputFiles[0].text;
}

const USES = {
  "tioga-io": [
    ({ readDocument, writeDocument, styledText }) =>
      readDocument(writeDocument({ root: { text: "", children: [styledText("a ← é")] } })).root
        .children[0].text,
    "a ← é",
  ],
  "tioga-io/lex822": [
    ({ CharStream, lexToken }) => lexToken(new CharStream("ann@example.org")).token,
    "ann",
  ],
  "tioga-io/mail": [
    async ({ editHeaders, readMailbox }) => {
      const message = "Subject: =?koi8-r?B?5ME=?=\n\nHello\n\x1f";
      const file = editHeaders(message, { To: [{ name: "Zoë", address: "zoe@example.org" }] });
      const { format, headers } = (await readMailbox(new Blob([file]).stream()).next()).value;
      return [format, headers.subject, headers.to[0].name];
    },
    ["its", "Да", "Zoë"],
  ],
  "tioga-io/convert": [
    ({ fromMarkdown, toMarkdown }) => toMarkdown(fromMarkdown("**Caf&eacute;** &hearts;")),
    "**Café** ♥\n",
  ],
};

describeInBrowser("in a Web Worker", (open) => {
  it.each(Object.keys(USES))("%s works", async (entry) => {
    const [use, expected] = USES[entry];
    const script = await bundled(`import * as entry from "${entry}";
      Promise.resolve(entry).then(${use}).then(postMessage, (error) => postMessage(error.stack));`);
    const page = await open("about:blank");
    const answer = await page.evaluate((script) => {
      const worker = new Worker(URL.createObjectURL(new Blob([script])));
      return new Promise((resolve) => {
        worker.onmessage = worker.onerror = ({ data, message }) => resolve(data ?? message);
      });
    }, script);
    expect(answer).toEqual(expected);
  });
});

describe("a user's bundle", () => {
  it("holds the Markdown libraries only if it uses them", async () => {
    const holdsThem = async (name) =>
      (await bundled(`import { ${name} } from "tioga-io/convert"; self.a = ${name};`)).includes(
        "thematicBreak",
      );
    expect(await holdsThem("toHtml")).toBe(false);
    expect(await holdsThem("fromMarkdown")).toBe(true);
  });
});
