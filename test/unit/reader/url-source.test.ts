import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import compression from "compression";
import express from "express";
import { describe, expect, it, vi } from "vitest";
import { openDocument, urlSource } from "../../../src/index.js";
import { scratchFolder } from "../../support/command.js";
import { collect, DIALECTS, expectSameBytes, fileOf, n } from "../../support/notation.js";
import { rangeOf, sendRange, serve } from "../../support/server.js";
import { reasonOf } from "../../support/streaming.js";

const root = n("root", ...Array.from({ length: 5000 }, (_, index) => `${index}`.padEnd(400)));
const bytes = fileOf(root, "tioga2");
const GZIP = { "Content-Encoding": "gzip" };

/** Serves by `answer(response, range)`, which a test may replace, and logs the requests. */
async function server(answer = (response, range) => sendRange(response, bytes, range)) {
  const served = { answer, requests: [] };
  served.url = await serve((request, response) => {
    served.requests.push(request);
    served.answer(response, rangeOf(request));
  });
  return served;
}

async function expectReadable(url, init?) {
  const file = await openDocument(await urlSource(url, init));
  expect(await file.nodeAt("3750")).toEqual(root.children[3750]);
  await file.close();
}

describe("urlSource", () => {
  it("fetches a small part of a file to read one node", async () => {
    const { url, requests } = await server();
    await expectReadable(new URL(url));
    const fetched = requests.map(rangeOf).reduce((sum, { from, to }) => sum + to - from, 0);
    expect(fetched).toBeLessThan(bytes.length / 10);
  });

  it("sends its headers with every request", async () => {
    const { url, requests } = await server();
    await expectReadable(url, { headers: [["X-Token", "abc"]] });
    expect(new Set(requests.map(({ headers }) => headers["x-token"]))).toEqual(new Set(["abc"]));
  });

  it("reads from Express, behind its compression and a redirect", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "file.txt"), bytes);
    const app = express().use(compression({ threshold: 0 }), express.static(folder));
    await expectReadable(await serve(app.use((_, response) => response.redirect("/file.txt"))));
  });

  it("opens an empty file, which has no range", async () => {
    const { url } = await server((response, range) => sendRange(response, Buffer.alloc(0), range));
    expect((await urlSource(url)).size).toBe(0);
  });

  it.each([
    ["less than was asked", ({ from, to }) => ({ from, to: Math.min(to, from + 9000) })],
    ["more than was asked", ({ from, to }) => ({ from: Math.max(from - 7, 0), to: to + 7 })],
  ])("reads from a server that gives %s", async (_, bend) => {
    const { url } = await server((response, range) => sendRange(response, bytes, bend(range)));
    const source = await urlSource(url);
    expectSameBytes(await source.read(1000, 50_000), bytes.subarray(1000, 51_000));
  });

  it.each([
    ["compresses them", { "Content-Range": "bytes 0-0/999", ...GZIP }],
    ["does not know the length", { "Content-Range": "bytes 0-0/*" }],
  ])("does without the ranges of a server that %s", async (_, headers) => {
    const { url, requests } = await server((response, range) =>
      range ? response.writeHead(206, headers).end("\x1f") : sendRange(response, bytes),
    );
    await expectReadable(url);
    expect(requests.map((one) => one.headers["accept-encoding"])).toEqual(["identity", "identity"]);
  });

  it("reads from a server that gives a range with the status 200", async () => {
    const { url } = await server((response, { from, to }) => {
      const named = `bytes ${from}-${to - 1}/${bytes.length}`;
      response.writeHead(200, { "Content-Range": named }).end(bytes.subarray(from, to));
    });
    await expectReadable(url);
  });

  it("never takes a part of unknown length for the file", async () => {
    const { url } = await server((response) =>
      response.writeHead(200, { "Content-Range": "bytes 0-3/*" }).end("text"),
    );
    expect(await reasonOf(urlSource(url))).toMatchObject({ code: "HTTP_ERROR" });
  });

  it.each(DIALECTS)("reads ahead in each part of a %s file", async (dialect) => {
    const remark = (index) => ({ text: `${index}`.padEnd(8000), comment: index % 2 === 0 });
    const large = fileOf(n("", ...Array.from({ length: 1000 }, (_, i) => remark(i))), dialect);
    const { url, requests } = await server((response, range) => sendRange(response, large, range));
    const file = await openDocument(await urlSource(url));
    expect(await collect(file.nodes())).toHaveLength(1001);
    expect(requests.length).toBeLessThan(25);
    const fetched = requests.map(rangeOf).reduce((sum, { from, to }) => sum + to - from, 0);
    expect(fetched).toBeLessThan(large.length * 1.6);
  });

  it("gives the right bytes for any mix of sequential, skipping and overlapping reads", async () => {
    const source = await urlSource((await server()).url);
    const places = [0, 300, 500_000];
    const step = (index, skip, length) => {
      const from = places[index] + skip;
      places[index] = from + length;
      return source
        .read(from, length)
        .then((read) => expectSameBytes(read, bytes.subarray(from, from + length)));
    };
    for (let round = 0; round < 12; round++) {
      await Promise.all([
        step(0, 0, 100),
        step(1, round % 3, round * 50),
        step(2, 0, 9),
        step(2, 0, 70),
      ]);
    }
  });

  it("downloads once when a server stops giving ranges", async () => {
    const served = await server();
    const source = await urlSource(served.url);
    served.answer = (response) => sendRange(response, bytes);
    const pieces = await Promise.all([source.read(0, 9), source.read(9, 9)]);
    pieces.push(await source.read(18, 9));
    expectSameBytes(Buffer.concat(pieces), bytes.subarray(0, 27));
    expect(served.requests).toHaveLength(3);
  });
});

describe.each([
  ["with a length", (response) => sendRange(response, bytes)],
  ["in chunks", (response) => response.writeHead(200).end(bytes)],
  ["compressed", (response) => sendRange(response, gzipSync(bytes), undefined, GZIP)],
])("urlSource on a server that sends the whole file %s", (_, answer) => {
  it("downloads it once", async () => {
    const { url, requests } = await server(answer);
    await expectReadable(url, { maxBytes: bytes.length });
    expect(requests).toHaveLength(1);
  });

  it("keeps to its own maxBytes, and to the reader's", async () => {
    const { url } = await server(answer);
    const limits = { maxBytes: bytes.length - 1 };
    const refusal = { code: "LIMIT_EXCEEDED" };
    expect(await reasonOf(urlSource(url, limits))).toMatchObject(refusal);
    expect(await reasonOf(openDocument(await urlSource(url), limits))).toMatchObject(refusal);
  });
});

describe("urlSource on a file that changes", () => {
  const [old, later] = ["Mon, 01 Jan 2001 00:00:00 GMT", "Tue, 02 Jan 2001 00:00:00 GMT"];

  async function readAfter(firstHeaders, answer) {
    const served = await server((response, range) =>
      sendRange(response, bytes, range, firstHeaders),
    );
    const source = await urlSource(served.url);
    served.answer = answer;
    return source.read(1000, 10);
  }

  it.each([
    ["ETag", { ETag: '"1"' }, bytes, { ETag: '"2"' }],
    ["weak ETag", { ETag: 'W/"1"' }, bytes, { ETag: 'W/"2"' }],
    ["ETag, which is gone", { ETag: '"1"' }, bytes, {}],
    ["date", { "Last-Modified": old }, bytes, { "Last-Modified": later }],
    [
      "date, under a weak ETag",
      { ETag: 'W/"1"', "Last-Modified": old },
      bytes,
      { ETag: 'W/"1"', "Last-Modified": later },
    ],
    ["length, under a strong ETag", { ETag: '"1"' }, bytes.subarray(1), { ETag: '"1"' }],
    ["length", {}, bytes.subarray(1), {}],
    ["length, which ends before the range", {}, bytes.subarray(0, 10), {}],
  ])("notices by its %s, in a range or a whole reply", async (_, before, content, after) => {
    for (const answer of [
      (response, range) => sendRange(response, content, range, after),
      (response) => sendRange(response, content, undefined, after),
    ]) {
      expect(await reasonOf(readAfter(before, answer))).toMatchObject({ code: "SOURCE_CHANGED" });
    }
  });

  it("believes an equal strong ETag, whatever the date", async () => {
    const dated = (date) => ({ ETag: '"1"', "Last-Modified": date });
    const answer = (response, range) => sendRange(response, bytes, range, dated(later));
    expectSameBytes(await readAfter(dated(old), answer), bytes.subarray(1000, 1010));
  });

  it("takes a tag that has only become weak for the same", async () => {
    const answer = (response, range) => sendRange(response, bytes, range, { ETag: 'W/"1"' });
    expectSameBytes(await readAfter({ ETag: '"1"' }, answer), bytes.subarray(1000, 1010));
  });
});

describe("a failure of urlSource", () => {
  const claiming = (range, body) => (response) =>
    response.writeHead(206, { "Content-Range": `bytes ${range}/${bytes.length}` }).end(body);

  it.each([204, 304, 403, 404, 500])("gives the status %d, and no query", async (status) => {
    const { url } = await server((response) => response.writeHead(status).end());
    const { code, message, cause } = await reasonOf(urlSource(`${url}file?key=secret`));
    expect([code, cause.status]).toEqual(["HTTP_ERROR", status]);
    expect(message).toContain(`${url}file answered ${status}`);
  });

  it.each([
    ["an error status", (response) => response.writeHead(503).end("busy"), "HTTP_ERROR"],
    ["no reply", (response) => response.destroy(), "HTTP_ERROR"],
    ["another range", claiming("0-3", "abcd"), "HTTP_ERROR"],
    ["an impossible range", claiming("13-10", "abcd"), "HTTP_ERROR"],
    ["a body longer than its range", claiming("10-13", "abcde"), "HTTP_ERROR"],
    ["a body shorter than its range", claiming("10-13", "abc"), "TRUNCATED"],
  ])("names %s, and lets the read be tried again", async (_, answer, code) => {
    const served = await server();
    const [source, sound] = [await urlSource(served.url), served.answer];
    served.answer = answer;
    expect(await reasonOf(source.read(10, 4))).toMatchObject({ code });
    served.answer = sound;
    expectSameBytes(await source.read(10, 4), bytes.subarray(10, 14));
  });

  it.each([{}, { "Content-Length": bytes.length }])(
    "is a download that breaks off, with headers %j",
    async (headers) => {
      const { url } = await server((response) =>
        response.writeHead(200, headers).write("some text", () => response.destroy()),
      );
      const opening = urlSource(url).then(openDocument);
      expect(await reasonOf(opening)).toMatchObject({ code: "TRUNCATED" });
    },
  );

  it("is a compressed download that breaks off", async () => {
    const cut = gzipSync(bytes).subarray(0, 5000);
    const { url } = await server((response) =>
      response.writeHead(200, GZIP).write(cut, () => response.destroy()),
    );
    expect(await reasonOf(urlSource(url).then(openDocument))).toMatchObject({ code: "TRUNCATED" });
  });

  it.each([
    ["its signal", (_, stop) => stop.abort("enough"), "enough"],
    ["close", (source) => source.close(), expect.objectContaining({ code: "CLOSED" })],
  ])("is the end of a stalled request, by %s", async (_, end, reason) => {
    const [served, stop, hungUp] = [await server(), new AbortController(), vi.fn()];
    const source = await urlSource(served.url, { signal: stop.signal });
    served.answer = (response) => response.on("close", hungUp) && end(source, stop);
    expect(await reasonOf(source.read(0, 10))).toEqual(reason);
    await vi.waitFor(() => expect(hungUp).toHaveBeenCalled());
  });
});
