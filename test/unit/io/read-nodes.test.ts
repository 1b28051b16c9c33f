import { PassThrough, Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import {
  buildTree,
  documentStream,
  DocumentWriter,
  mapNodes,
  openDocument,
  readDocument,
  readNodes,
  streamSink,
  writeDocument,
  writeNodes,
} from "../../../src/index.js";
import { chunksOf, headsOf, logOf } from "../../support/logs.js";
import {
  collect,
  errorOf,
  expectSameBytes,
  fileOf,
  flatten,
  n,
  utf8,
} from "../../support/notation.js";
import { serve } from "../../support/server.js";
import { quiet, reasonOf, spySink } from "../../support/streaming.js";

const root = n("root", n("é", "b"), "c");
const log = logOf(root, 1, { id: 7 });
const firstSegment = log.subarray(0, headsOf(log)[0].end);

describe("readNodes", () => {
  it.each([
    ["an array", () => [log]],
    ["bytes", () => log],
    ["single bytes in one buffer", () => chunksOf(log, 1)],
    ["a Node stream", () => Readable.from([Buffer.from(log)])],
    ["a web stream", () => new Blob([log]).stream()],
  ])("reads a log from %s", async (_, chunks) => {
    const nodes = readNodes(chunks());
    expect(await collect(nodes)).toEqual(flatten(root));
    expect([nodes.dialect, nodes.log, nodes.props]).toEqual(["tioga2", true, { id: 7 }]);
  });

  it("gives a segment's nodes before it asks for another chunk", async () => {
    let asked = 0;
    function* segments() {
      for (const { offset, end } of headsOf(log)) yield (asked++, log.subarray(offset, end));
    }
    const seen = [];
    for await (const { node } of readNodes(segments())) seen.push([node.text, asked]);
    expect(seen).toEqual([
      ["root", 1],
      ["é", 2],
      ["b", 3],
      ["c", 4],
    ]);
  });

  it.each([
    ["tioga2", writeDocument({ root, props: { id: 7 } })],
    ["a log", logOf(root, 65_536, { id: 7 })],
    ["classic", fileOf(root, "classic")],
    ["plain", utf8("some text\n")],
    ["empty", utf8("")],
  ])("will do as the options for a copy of a file that is %s", async (_, bytes) => {
    const [nodes, sink] = [readNodes(chunksOf(bytes, 7), { plainText: true }), spySink()];
    await writeNodes(sink, nodes, nodes);
    expectSameBytes(sink.bytes(), bytes);
    const again = readNodes(chunksOf(bytes, 7), { plainText: true });
    expectSameBytes(
      new Uint8Array(await new Response(documentStream(again, again)).arrayBuffer()),
      bytes,
    );
  });

  it("refuses a file that is cut in its text, as openDocument does", async () => {
    for (const bytes of [fileOf(root).subarray(0, 6), utf8("some text"), utf8("")]) {
      await expect(collect(readNodes([bytes]))).rejects.toMatchObject({ code: "TRUNCATED" });
      await expect(openDocument(bytes)).rejects.toMatchObject({ code: "TRUNCATED" });
    }
  });

  it("carries a node's data through entries, mapNodes and buildTree", async () => {
    const data = { at: new Date(0), count: 3, raw: Uint8Array.of(1), ok: true };
    const tree = n("", { text: "a", data }, n("b", { text: "c", data }));
    for (const bytes of [logOf(tree), fileOf(tree, "tioga2")]) {
      const mapped = mapNodes(readNodes([bytes]), ({ node }) => ({ ...node }));
      expect(await buildTree(mapped)).toEqual(tree);
      expect(await (await openDocument(bytes)).nodeAt("1/0")).toEqual({ text: "c", data });
    }
  });

  it("names the damage to an ordinary file as readDocument does", async () => {
    const cut = fileOf(root, "tioga2").subarray(0, -5);
    const { code, message } = errorOf(() => readDocument(cut));
    expect(await reasonOf(collect(readNodes([cut])))).toMatchObject({ code, message });
  });

  it("counts one segment against the limits, where readDocument counts the log", async () => {
    for (const limits of [{ maxBytes: 150 }, { maxNodes: 1 }]) {
      expect(await collect(readNodes([log], limits))).toHaveLength(4);
      expect(errorOf(() => readDocument(log, limits)).code).toBe("LIMIT_EXCEEDED");
    }
    expect(readDocument(log, { maxNodes: 4, maxDepth: 2 }).root).toEqual(root);
    const exceeded = { code: "LIMIT_EXCEEDED" };
    await expect(collect(readNodes([log], { maxDepth: 1 }))).rejects.toMatchObject(exceeded);
    await expect(collect(readNodes([logOf(root, 999)], { maxNodes: 3 }))).rejects.toMatchObject(
      exceeded,
    );
  });

  it("stops gathering endless text at maxBytes", async () => {
    function* endless() {
      for (;;) yield utf8("text".repeat(100));
    }
    const reading = collect(readNodes(endless(), { maxBytes: 10_000 }));
    await expect(reading).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });

  it("refuses what is not chunks of bytes", async () => {
    expect(errorOf(() => readNodes("name.tioga2")).code).toBe("BAD_ARGUMENT");
    await expect(collect(readNodes(["text"]))).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
  });

  it("passes on a failure of the chunks, after the nodes before it", async () => {
    async function* failing() {
      yield firstSegment;
      throw "reset";
    }
    const nodes = readNodes(failing(), { unfinished: true })[Symbol.asyncIterator]();
    const [first, second, third] = await Promise.allSettled([
      nodes.next(),
      nodes.next(),
      nodes.next(),
    ]);
    expect([first.value.value.depth, second.reason, third.value.done]).toEqual([0, "reset", true]);
  });
});

describe.each([
  [
    "a Node stream",
    (onEnd) => {
      const stream = new PassThrough().on("close", onEnd);
      stream.write(firstSegment);
      return stream;
    },
  ],
  [
    "a web stream",
    (cancel) => new ReadableStream({ start: (out) => out.enqueue(firstSegment), cancel }),
  ],
])("%s that has stalled", (_, stalled) => {
  it.each([0, 1, 2])("is ended when the loop is left after %d calls", async (calls) => {
    const onEnd = vi.fn();
    const nodes = readNodes(stalled(onEnd))[Symbol.asyncIterator]();
    const steps = Array.from({ length: calls }, () => nodes.next());
    await quiet();
    await nodes.return();
    await quiet();
    expect(onEnd).toHaveBeenCalledOnce();
    expect((await Promise.all(steps)).map(({ done }) => done)).toEqual(
      [false, true].slice(0, calls),
    );
  });

  it("is ended by a signal, and by a sink that fails", async () => {
    const [onEnd, stop] = [vi.fn(), new AbortController()];
    const reading = reasonOf(collect(readNodes(stalled(onEnd), { signal: stop.signal })));
    await quiet();
    stop.abort("enough");
    expect(await reading).toBe("enough");
    const sink = spySink({ write: () => Promise.reject("full") });
    expect(
      await reasonOf(writeNodes(sink, readNodes(stalled(onEnd)), { log: { flushMs: 1 } })),
    ).toBe("full");
    await quiet();
    expect(onEnd).toHaveBeenCalledTimes(2);
  });
});

describe.each(["identity", "gzip"])("over HTTP with the encoding %s", (encoding) => {
  it.each([
    ["flush", { flushMs: Infinity }, (writer) => writer.flush()],
    ["the timer", { flushMs: 1 }, () => {}],
    ["the timer, after its segment has ended", { flushMs: 1, segmentBytes: 1 }, () => {}],
  ])("a node arrives by %s before the next is made", async (_, options, afterNode) => {
    let onArrival;
    const url = await serve(async (_, response) => {
      response.setHeader("Content-Encoding", encoding);
      const stream = encoding === "gzip" ? createGzip() : response;
      if (stream !== response) stream.pipe(response);
      const writer = new DocumentWriter(streamSink(stream, { close: true }), { log: options });
      for (const text of "abc") {
        const arrival = new Promise((resolve) => (onArrival = resolve));
        writer.addNode({ text });
        await Promise.all([afterNode(writer), arrival]);
      }
      await writer.close();
    });
    const texts = [];
    for await (const { node, depth } of readNodes((await fetch(url)).body)) {
      texts.push(node.text);
      if (depth > 0) onArrival();
    }
    expect(texts).toEqual(["", "a", "b", "c"]);
  });
});
