import { afterEach, describe, expect, it, vi } from "vitest";
import {
  documentStream,
  DocumentWriter,
  FileWriter,
  openDocument,
  readDocument,
  readNodes,
  walk,
  writeDocument,
  writeNodes,
} from "../../../src/index.js";
import { readLogState } from "../../../src/log/on-demand/log-source.js";
import { SegmentReader } from "../../../src/log/reading/segment.js";
import { toSource } from "../../../src/reader/sources.js";
import { headsOf, logOf } from "../../support/logs.js";
import { chain, errorOf, expectSameBytes, join, n, utf8 } from "../../support/notation.js";
import { never, quiet, reasonOf, spyEntries, spySink } from "../../support/streaming.js";

const soFar = (sink) => readDocument(sink.bytes(), { unfinished: true }).root;
const bodyOf = (log, { bodyAt, end }) => readDocument(log.subarray(bodyAt, end));
const repeatable = (segmentBytes?) => ({ log: { segmentBytes, flushMs: Infinity } });

afterEach(() => void vi.useRealTimers());

describe("a log's segments", () => {
  it("are tioga2 files, with an empty placeholder for each open ancestor", () => {
    const log = logOf(n("root", n("a", "b"), "c"), 1, { id: 1 });
    expect(headsOf(log).map((head) => [head.path, head.closes, bodyOf(log, head).root])).toEqual([
      [[], false, n("root")],
      [[0], false, n("", "a")],
      [[0, 0], false, n("", n("", "b"))],
      [[1], false, n("", "c")],
      [[2], true, n("")],
    ]);
    expect(bodyOf(log, headsOf(log)[4]).props).toEqual({ id: 1 });
  });

  it("end after the node that takes them past segmentBytes, also inside a subtree", async () => {
    const sink = spySink();
    const writer = new DocumentWriter(sink, repeatable(250));
    const text = "x".repeat(100);
    writer.addNode(n(text, text, text, text, text, text, text));
    await quiet();
    expect(headsOf(sink.bytes()).map(({ path }) => path)).toEqual([[], [0, 2]]);
    const result = await writer.close();
    expect(result).toEqual({ dataLength: 7 * 101 + 1, fileLength: sink.bytes().length });
  });

  it("jump back in skew binary", () => {
    const heads = headsOf(logOf(n("", ..."abcdefghijklmn")));
    const jumps = heads.map(({ jump }) => heads.findIndex(({ offset }) => offset === jump.offset));
    expect(jumps).toEqual([0, 0, 1, 0, 3, 4, 3, 0, 7, 8, 7, 10, 11, 10, 7, 0]);
  });

  it("hold 1,000 levels and no more", () => {
    expect(JSON.stringify(readDocument(logOf(chain(1000), 4500)).root)).toBe(
      JSON.stringify(chain(1000)),
    );
    expect(errorOf(() => logOf(chain(1001), 9000))).toMatchObject({
      code: "INVALID_DOCUMENT",
      path: Array(1001).fill(0).join("/"),
    });
  });

  it.each([1, 30, 10_000])("of %d bytes keep no trace of a refused tree", async (segmentBytes) => {
    const sink = spySink();
    const writer = new DocumentWriter(sink, repeatable(segmentBytes));
    writer.startNode(n("open", "first"));
    const bad = n("x".repeat(40), { text: "y", format: "new" }, n("z".repeat(40), "\ud800"));
    expect(errorOf(() => writer.addNode(bad))).toMatchObject({ path: "0/1/1/0" });
    writer.addNode(n("second"));
    await writer.close();
    expect(sink.bytes()).toEqual(logOf(n("", n("open", "first", "second")), segmentBytes));
  });
});

describe("flush", () => {
  it("resolves when the sink has all and has flushed, and leaves nodes open", async () => {
    let finish;
    const sink = spySink({ flush: vi.fn(() => new Promise((resolve) => (finish = resolve))) });
    const writer = new DocumentWriter(sink, repeatable());
    writer.startNode(n("open"));
    const done = vi.fn();
    void writer.flush().then(done);
    await quiet();
    expect([soFar(sink), done.mock.calls]).toEqual([n("", "open"), []]);
    finish();
    await quiet();
    expect(done).toHaveBeenCalled();
    writer.addNode(n("child"));
    await writer.close();
    expect(readDocument(sink.bytes()).root).toEqual(n("", n("open", "child")));
  });

  it.each(["write", "flush"])(
    "that is timed, and fails in %s, makes every later call throw",
    async (method) => {
      vi.useFakeTimers();
      const full = new Error("full");
      const writer = new DocumentWriter(spySink({ [method]: () => Promise.reject(full) }), {
        log: true,
      });
      writer.startNode(n("open"));
      await vi.advanceTimersByTimeAsync(100);
      for (const call of ["addNode", "startNode", "endNode"]) {
        expect(() => writer[call](n("lost"))).toThrow(full);
      }
      for (const wait of [writer.ready, writer.flush(), writer.close()]) {
        expect(await reasonOf(wait)).toBe(full);
      }
    },
  );

  it("writes no empty segment", async () => {
    const sink = spySink();
    const writer = new DocumentWriter(sink, { log: true });
    await Promise.all([writer.flush(), writer.flush()]);
    expect(headsOf(sink.bytes())).toHaveLength(1);
  });

  it("rejects with the sink's error, on an ordinary file, and after the end", async () => {
    const failing = spySink({ write: () => Promise.reject("full") });
    expect(await reasonOf(new DocumentWriter(failing, { log: true }).flush())).toBe("full");
    const writer = new DocumentWriter(spySink());
    await expect(writer.flush()).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
    await writer.close();
    await expect(writer.flush()).rejects.toMatchObject({ code: "CLOSED" });
  });

  it.each([undefined, 1])(
    "comes when a node has waited flushMs, with segmentBytes %s",
    async (segmentBytes) => {
      vi.useFakeTimers();
      const sink = spySink({ flush: vi.fn() });
      const writer = new DocumentWriter(sink, { log: { segmentBytes } });
      await vi.advanceTimersByTimeAsync(500);
      writer.addNode(n("a"));
      await vi.advanceTimersByTimeAsync(99);
      writer.addNode(n("b"));
      expect(sink.flush).toHaveBeenCalledTimes(1);
      await vi.advanceTimersByTimeAsync(1);
      expect([soFar(sink), sink.flush.mock.calls.length]).toEqual([n("", "a", "b"), 2]);
      expect(vi.getTimerCount()).toBe(0);
    },
  );

  it("comes also when the producer lets no timer run", () => {
    vi.useFakeTimers({ toFake: ["performance"] });
    const sink = spySink();
    const writer = new DocumentWriter(sink, { log: true });
    vi.advanceTimersByTime(101);
    writer.addNode(n("slow"));
    expect(soFar(sink)).toEqual(n("", "slow"));
  });

  it.each([
    ["close", (writer) => writer.close()],
    ["abort", (writer) => writer.abort()],
    [
      "a signal",
      (writer, stop) => (stop.abort(), expect(() => writer.addNode(n("late"))).toThrow()),
    ],
  ])("leaves no timer after %s", async (_, end) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const stop = new AbortController();
    await end(new DocumentWriter(spySink(), { log: { flushMs: 1e12 }, signal: stop.signal }), stop);
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe("the option log", () => {
  it("holds back no node of writeNodes, not even of plain text", async () => {
    const sink = spySink();
    const signal = AbortSignal.timeout(60_000);
    void writeNodes(sink, spyEntries(1, never).entries, {
      ...repeatable(1),
      dialect: "plain",
      signal,
    }).catch(() => {});
    await quiet();
    expect(soFar(sink).children).toHaveLength(1);
  });

  it("takes entries no faster than the sink takes segments", async () => {
    const [spy, stop] = [spyEntries(), new AbortController()];
    const writing = writeNodes(spySink({ write: never }), spy.entries, {
      ...repeatable(2000),
      signal: stop.signal,
    });
    await quiet();
    expect(spy.taken).toBeLessThan(15);
    stop.abort("enough");
    expect(await reasonOf(writing)).toBe("enough");
  });

  it("makes a log of a classic or a plain document, and of a copy of a log", async () => {
    const root = n("", "text");
    for (const bytes of [utf8("text"), writeDocument({ root }, { dialect: "classic" })]) {
      expectSameBytes(
        writeDocument(readDocument(bytes, { plainText: true }), { log: true }),
        logOf(root, 65_536),
      );
    }
    const [file, sink] = [await openDocument(logOf(root, 1, { a: 1 })), spySink()];
    await writeNodes(sink, file.nodes(), file);
    expect(await openDocument(sink.bytes())).toMatchObject({ log: true, props: { a: 1 } });
  });

  it("is on for a document that says so, unless it is turned off or another dialect is asked for", () => {
    const document = { root: n("", "text"), log: true };
    const { root } = document;
    expectSameBytes(writeDocument(document), writeDocument({ root }, { log: true }));
    expectSameBytes(writeDocument(document, { log: false }), writeDocument({ root }));
    const classic = writeDocument({ root, dialect: "classic" });
    expectSameBytes(writeDocument(document, { dialect: "classic" }), classic);
    expectSameBytes(writeDocument({ ...document, dialect: "classic" }), classic);
  });

  it("stays on through every way of copying a log", async () => {
    const log = logOf(n("", "a", "b"), 65_536, { a: 1 });
    expectSameBytes(writeDocument(readDocument(log)), log);
    const [nodes, streamed, sink] = [readNodes([log]), readNodes([log]), spySink()];
    await writeNodes(sink, nodes, nodes);
    const bytes = await new Response(documentStream(streamed, streamed)).arrayBuffer();
    for (const copy of [sink.bytes(), bytes]) {
      expect(readDocument(copy)).toEqual({ ...readDocument(log), log: true });
    }
  });

  it.each([
    { log: true, dialect: "classic" },
    { log: "yes" },
    { log: { segmentBytes: 0 } },
    { log: { flushMs: NaN } },
    { log: { flushMs: -1 } },
  ])("refuses %j", async (options) => {
    const bad = { code: "BAD_ARGUMENT" };
    expect(errorOf(() => writeDocument({ root: n("") }, options))).toMatchObject(bad);
    await expect(writeNodes(spySink(), walk(n("")), options)).rejects.toMatchObject(bad);
  });

  it("aborts the sink when the file properties are refused", async () => {
    const sink = spySink();
    const closing = new DocumentWriter(sink, { log: true }).close({ props: { a: new Map() } });
    expect([[await reasonOf(closing)]]).toEqual(sink.abort.mock.calls);
  });
});

describe("a writer that resumes", () => {
  async function add(log, text, ending) {
    const [sink, state] = [spySink(), await readLogState(toSource(log))];
    const writer = new DocumentWriter(sink, { ...repeatable(1), resume: state, root: n("unused") });
    writer.addNode(n(text));
    await ending(writer);
    return join(log, sink.bytes());
  }

  it("writes what one that had never stopped would", async () => {
    const whole = logOf(n("root", ..."abcdefghijklmnop"));
    let log = whole.subarray(0, headsOf(whole)[0].end);
    for (const text of "abcdefghijklmno") log = await add(log, text, (writer) => writer.flush());
    expectSameBytes(await add(log, "p", (writer) => writer.close()), whole);
  });

  it("goes on past 4 GiB", async () => {
    const last = { ...headsOf(logOf(n("")))[0], end: 2 ** 40, dataTotal: 2 ** 39 };
    const [sink, resume] = [spySink(), { jumps: [last], children: 2 ** 33 }];
    const writer = new DocumentWriter(sink, { log: true, resume });
    writer.addNode(n("far"));
    const { dataLength, fileLength } = await writer.close();
    const [{ header }] = new SegmentReader({}, { after: last }).read(sink.bytes());
    expect(header).toMatchObject({ offset: 2 ** 40, path: [2 ** 33], end: fileLength });
    expect(dataLength).toBe(2 ** 39 + 4);
  });

  it("carries the file properties on, past a crash, until it is given others", async () => {
    let log = await add(logOf(n(""), 1, { a: 1 }), "crashed", (writer) => writer.flush());
    expect((await openDocument(log, { unfinished: true })).props).toEqual({ a: 1 });
    for (const [props, expected] of [
      [undefined, { a: 1 }],
      [{ b: 2 }, { b: 2 }],
      [{}, undefined],
    ]) {
      log = await add(log, "more", (writer) => writer.close({ props }));
      expect([readDocument(log).props, (await openDocument(log)).props]).toEqual([
        expected,
        expected,
      ]);
    }
  });
});

it.each([
  [FileWriter, { blockSize: 0 }],
  [DocumentWriter, { blockSize: 0 }],
  [DocumentWriter, "classic"],
  [DocumentWriter, { log: true, dialect: "classic" }],
  [DocumentWriter, { root: { text: 5 } }],
  [DocumentWriter, { root: { text: 5 }, log: true }],
])("a %o that refuses %j aborts its sink once", async (Writer, options) => {
  const sink = spySink();
  const error = errorOf(() => new Writer(sink, options));
  await quiet();
  expect(sink.abort.mock.calls).toEqual([[error]]);
});
