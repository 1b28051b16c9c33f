import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { beforeAll, expect, it } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { projectRoot } from "../support/command.js";
import { fileOf, n } from "../support/notation.js";
import { rangeOf, sendRange, serve } from "../support/server.js";

const root = n("root", ...Array.from({ length: 3000 }, (_, index) => `${index}`.padEnd(100)));
const bytes = fileOf(root, "tioga2");

const ANYONE = { "Access-Control-Allow-Origin": "*" };
const EXPOSED = { ...ANYONE, "Access-Control-Expose-Headers": "Content-Range, ETag" };

describeInBrowser("streaming in a page", (open) => {
  let library;
  beforeAll(async () => {
    const contents = 'export { documentStream, openDocument, urlSource } from "tioga-io";';
    const stdin = { contents, resolveDir: projectRoot };
    const { outputFiles } = await build({ stdin, bundle: true, write: false, globalName: "tioga" });
    library = outputFiles[0].text;
  });

  /** A page that has the library as `tioga`. Its server gives the file by `answer`. */
  async function pageWith(answer) {
    const url = await serve((request, response) =>
      request.url === "/file"
        ? answer(response, rangeOf(request))
        : response.writeHead(200, { "Content-Type": "text/html" }).end("<title>Page</title>"),
    );
    const page = await open(url);
    await page.addScriptTag({ content: library });
    return page;
  }

  const readNode = (page, url) =>
    page.evaluate(async (url) => {
      const { openDocument, urlSource } = globalThis.tioga;
      try {
        return (await (await openDocument(await urlSource(url))).nodeAt("2000")).text.trim();
      } catch (error) {
        return error.code;
      }
    }, url);

  it("reads by ranges, and notices a change although replies may be cached", async () => {
    let [requests, changeAfter] = [0, Infinity];
    const page = await pageWith((response, range) => {
      const ETag = ++requests > changeAfter ? '"new"' : '"old"';
      sendRange(response, bytes, range, { ETag, "Cache-Control": "max-age=1000" });
    });
    expect(await readNode(page, "file")).toBe("2000");
    changeAfter = requests + 3;
    expect(await readNode(page, "file")).toBe("SOURCE_CHANGED");
  });

  it.each([
    ["exposes its ranges", EXPOSED, 0],
    ["hides its ranges", ANYONE, 1],
  ])("reads from another origin that %s", async (_, headers, downloads) => {
    const ranges = [];
    const url = await serve((request, response) => {
      ranges.push(rangeOf(request));
      sendRange(response, bytes, ranges.at(-1), headers);
    });
    expect(await readNode(await pageWith(), url)).toBe("2000");
    expect(ranges.filter((range) => !range)).toHaveLength(downloads);
  });

  it("reads from another origin that compresses whatever is asked", async () => {
    const headers = { ...ANYONE, "Content-Encoding": "gzip" };
    const url = await serve((_, response) => sendRange(response, gzipSync(bytes), null, headers));
    expect(await readNode(await pageWith(), url)).toBe("2000");
  });

  it("names an error status", async () => {
    const page = await pageWith((response) => response.writeHead(404).end());
    expect(await readNode(page, "file")).toBe("HTTP_ERROR");
  });

  it("copies a remote file through a Response", async () => {
    const page = await pageWith((response, range) => sendRange(response, bytes, range));
    const isSame = await page.evaluate(async () => {
      const { documentStream, openDocument, urlSource } = globalThis.tioga;
      const file = await openDocument(await urlSource("file"));
      const replies = [new Response(documentStream(file.nodes(), file)), await fetch("file")];
      const [copy, original] = await Promise.all(replies.map((reply) => reply.bytes()));
      return copy.join() === original.join();
    });
    expect(isSame).toBe(true);
  });
});
