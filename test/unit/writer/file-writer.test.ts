import { PassThrough, Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { constants, createGzip, gunzipSync } from "node:zlib";
import { decode } from "@msgpack/msgpack";
import { describe, expect, it, vi } from "vitest";
import { FileWriter, openDocument, ropeSink, streamSink } from "../../../src/index.js";
import { BlockQueue } from "../../../src/writer/block-queue.js";
import { collect, errorOf, hex, join, utf8 } from "../../support/notation.js";

/** A sink whose writes end only when the test says so. */
function gatedSink() {
  const sink = { blocks: [], waiting: [], close: vi.fn(), abort: vi.fn() };
  sink.write = (block) => {
    sink.blocks.push(block);
    return new Promise((resolve, reject) => sink.waiting.push({ resolve, reject }));
  };
  return sink;
}

async function hasSettled(promise) {
  let settled = false;
  promise.finally(() => (settled = true)).catch(() => {});
  await nextTurn();
  await nextTurn();
  return settled;
}

describe("FileWriter", () => {
  it("reports the true lengths, with the pad in the data's", async () => {
    const sink = ropeSink();
    const writer = new FileWriter(sink, { checksums: false });
    writer.data.write("abc");
    writer.control.writeByte(0x2a);
    expect(await writer.close()).toEqual({ dataLength: 4, fileLength: 25 });
    expect(sink.rope.length).toBe(25);
  });

  it("puts the file properties after the version, as one MessagePack map", async () => {
    const sink = ropeSink();
    const props = { title: "é", bytes: hex("00 FF"), when: new Date(1e12), list: [1, null] };
    await new FileWriter(sink, { checksums: false }).close({ props });
    expect(decode(sink.rope.toBytes().subarray(6, -14))).toEqual(props);
  });

  it.each([
    ["textOnly", {}, { textOnly: true }],
    ["no control channel", { control: false }, {}],
  ])("writes the data alone, with no pad, for %s", async (_, options, closing) => {
    const sink = ropeSink();
    const writer = new FileWriter(sink, options);
    writer.data.write("abc");
    expect(await writer.close(closing)).toEqual({ dataLength: 3, fileLength: 3 });
    expect(sink.rope.toString()).toBe("abc");
  });

  it("seals a tioga2 file, so that a change to any byte is noticed", async () => {
    const sink = ropeSink();
    const writer = new FileWriter(sink, { blockSize: 4 });
    writer.data.write("abcdefghi");
    writer.control.write("12345");
    await writer.close({ props: { kind: "mine" } });
    async function readAll(bytes) {
      const file = await openDocument(bytes);
      return join(
        ...(await collect(file.bytes("data"))),
        ...(await collect(file.bytes("control"))),
      );
    }
    const bytes = sink.rope.toBytes();
    expect(await readAll(bytes)).toEqual(utf8("abcdefghi12345"));
    for (const at of [0, 8, 12, 16, 24]) {
      await expect(readAll(bytes.with(at, bytes[at] ^ 1))).rejects.toMatchObject({
        code: "BAD_CHECKSUM",
      });
    }
  });

  it("refuses a channel that the file does not have", () => {
    const bare = new FileWriter(ropeSink(), { control: false });
    expect(errorOf(() => bare.control.writeByte(1)).message).toMatch(/no control channel/);
    expect(errorOf(() => new FileWriter(ropeSink()).comments.write("")).message).toMatch(/classic/);
  });

  it("copies what it is given", async () => {
    const sink = ropeSink();
    const writer = new FileWriter(sink, { blockSize: 4 });
    const bytes = utf8("abcdefghi");
    writer.data.write(bytes);
    bytes.fill(0);
    await writer.close({ textOnly: true });
    expect(sink.rope.toString()).toBe("abcdefghi");
  });

  it("hands data blocks to the sink before close, and control blocks after", async () => {
    const blocks = [];
    const writer = new FileWriter(
      { write: (block) => void blocks.push(block), close() {} },
      {
        blockSize: 2,
      },
    );
    writer.control.write("CCCC");
    writer.data.write("abcde");
    await writer.ready;
    expect(join(...blocks)).toEqual(utf8("abcd"));
    await writer.close();
    expect(join(...blocks).subarray(0, 12)).toEqual(utf8("abcde\0\0\0CCCC"));
  });

  it("holds ready back while the queue is full", async () => {
    const sink = gatedSink();
    const writer = new FileWriter(sink, { blockSize: 1, queueBlocks: 2 });
    writer.data.write("ab");
    expect(await hasSettled(writer.ready)).toBe(true);
    writer.data.write("c");
    const { ready } = writer;
    expect(await hasSettled(ready)).toBe(false);
    expect(sink.blocks).toHaveLength(1);
    sink.waiting[0].resolve();
    expect(await hasSettled(ready)).toBe(true);
  });

  it("is not starved by a writer whose sink has stalled", async () => {
    new FileWriter(gatedSink(), { blockSize: 8 }).data.write(new Uint8Array(8000));
    const sink = ropeSink();
    const writer = new FileWriter(sink, { blockSize: 8 });
    for (let i = 0; i < 100; i++) {
      writer.data.write("12345678");
      await writer.ready;
    }
    expect((await writer.close()).dataLength).toBe(800);
  });

  it("lets other work run while a producer only awaits ready", async () => {
    const writer = new FileWriter(ropeSink(), { blockSize: 8 });
    let ran = false;
    setImmediate(() => (ran = true));
    for (let i = 0; i < 100 && !ran; i++) {
      writer.data.write("12345678");
      await writer.ready;
    }
    expect(ran).toBe(true);
  });

  it("reuses a block only when the sink releases it", async () => {
    const distinctBlocks = async (releasesBlocks) => {
      const seen = new Set();
      const sink = { write: (block) => void seen.add(block.buffer), close() {}, releasesBlocks };
      const writer = new FileWriter(sink, { blockSize: 64, control: false });
      for (let i = 0; i < 50; i++) {
        writer.data.write(new Uint8Array(64));
        await writer.ready;
      }
      return seen.size;
    };
    expect(await distinctBlocks(false)).toBe(50);
    expect(await distinctBlocks(true)).toBeLessThan(5);
  });

  it.each(["close", "abort"])("refuses writes and close after %s", async (end) => {
    const writer = new FileWriter(ropeSink());
    const ending = writer[end]();
    expect(errorOf(() => writer.data.write("a")).code).toBe("CLOSED");
    expect(errorOf(() => writer.control.writeByte(0)).code).toBe("CLOSED");
    await expect(writer.close()).rejects.toMatchObject({ code: "CLOSED" });
    await ending;
  });

  it.each([
    ["a lone surrogate", (writer) => writer.data.write("a\ud800"), "BAD_TEXT"],
    ["a number", (writer) => writer.data.write(7), "BAD_ARGUMENT"],
    ["a byte of 256", (writer) => writer.data.writeByte(256), "BAD_ARGUMENT"],
    ["a byte of 1.5", (writer) => writer.data.writeByte(1.5), "BAD_ARGUMENT"],
  ])("refuses %s and writes none of it", (_, write, code) => {
    const writer = new FileWriter(ropeSink());
    writer.data.write("x");
    expect(errorOf(() => write(writer)).code).toBe(code);
    expect(writer.data.length).toBe(1);
  });

  it.each([{ blockSize: 0 }, { queueBlocks: 0.5 }, { dialect: "plain" }])(
    "refuses %o",
    (options) => {
      expect(errorOf(() => new FileWriter(ropeSink(), options)).code).toBe("BAD_ARGUMENT");
    },
  );

  it.each([
    ["a bare stream", new PassThrough()],
    ["a sink that was not awaited", Promise.resolve(ropeSink())],
  ])("says what a sink is when given %s", (_, sink) => {
    expect(errorOf(() => new FileWriter(sink)).message).toMatch(/streamSink\(stream\)/);
  });

  it.each([{ set: new Set([1]) }, { big: 1n }, { lone: "\ud800" }, { call() {} }])(
    "refuses file properties that would not read back (%#)",
    async (props) => {
      const sink = gatedSink();
      await expect(new FileWriter(sink).close({ props })).rejects.toMatchObject({
        code: "INVALID_DOCUMENT",
      });
      expect(sink.abort).toHaveBeenCalledOnce();
    },
  );

  it("fails on reaching 4 GiB, and aborts the sink", async () => {
    const sink = { write() {}, close: vi.fn(), abort: vi.fn(), releasesBlocks: true };
    const writer = new FileWriter(sink);
    const piece = new Uint8Array(2 ** 24);
    for (let i = 0; i < 256; i++) writer.data.write(piece);
    await expect(writer.close()).rejects.toMatchObject({ code: "FILE_TOO_LARGE" });
    expect(sink.abort).toHaveBeenCalledOnce();
    expect(sink.close).not.toHaveBeenCalled();
  });
});

describe("the block queue's push and flush", () => {
  it("give the sink each piece whole, and then flush it", async () => {
    const sink = Object.assign(gatedSink(), { flush: vi.fn() });
    const queue = new BlockQueue(sink, { blockSize: 1, queueBlocks: 1 });
    queue.push(utf8("abc"));
    const flushing = queue.flush();
    expect([await hasSettled(queue.ready), await hasSettled(flushing)]).toEqual([false, false]);
    expect([sink.blocks, sink.flush.mock.calls]).toEqual([[utf8("abc")], []]);
    sink.waiting[0].resolve();
    await flushing;
    expect(sink.flush).toHaveBeenCalledOnce();
  });

  it("reject every flush that waits or follows when a write fails", async () => {
    const sink = gatedSink();
    const queue = new BlockQueue(sink, {});
    queue.push(utf8("abc"));
    const waiting = [queue.flush(), queue.flush()];
    sink.waiting[0].reject("full");
    for (const flushing of waiting) await expect(flushing).rejects.toBe("full");
    await expect(queue.flush()).rejects.toBe("full");
  });

  it("get bytes through gzip", async () => {
    const gzip = createGzip();
    const queue = new BlockQueue(streamSink(gzip), {});
    queue.push(utf8("abc"));
    await queue.flush();
    expect(`${gunzipSync(gzip.read(), { finishFlush: constants.Z_SYNC_FLUSH })}`).toBe("abc");
  });
});

describe("a sink's failure", () => {
  const failure = new Error("disk on fire");

  it("wakes a waiting producer, and reaches close too", async () => {
    const sink = gatedSink();
    const writer = new FileWriter(sink, { blockSize: 1, queueBlocks: 1 });
    writer.data.write("abc");
    const { ready } = writer;
    sink.waiting[0].reject(failure);
    await expect(ready).rejects.toBe(failure);
    writer.data.write("more");
    await expect(writer.close()).rejects.toBe(failure);
    expect(sink.blocks).toHaveLength(1);
    expect(sink.abort).toHaveBeenCalledExactlyOnceWith(failure);
  });

  it.each(["write", "close"])("thrown by %s waits for close, however late", async (method) => {
    const sink = { write() {}, close() {}, abort: () => Promise.reject(new Error("second")) };
    sink[method] = () => {
      throw failure;
    };
    const writer = new FileWriter(sink, { blockSize: 1 });
    writer.data.write("ab");
    await nextTurn();
    await expect(writer.close()).rejects.toBe(failure);
  });

  it("is an abort's reason for a close that is under way", async () => {
    const writer = new FileWriter(gatedSink());
    const closing = writer.close();
    await writer.abort(failure);
    await expect(closing).rejects.toBe(failure);
  });
});

describe("streamSink", () => {
  it.each([false, true])("ends a Node stream only if asked (%s)", async (close) => {
    const stream = new PassThrough().resume();
    await new FileWriter(streamSink(stream, { close })).close();
    expect(stream.writableEnded).toBe(close);
    expect(stream.listenerCount("error")).toBe(0);
  });

  it.each([false, true])("closes a web stream only if asked (%s)", async (close) => {
    const closed = vi.fn();
    const stream = new WritableStream({ close: closed });
    await new FileWriter(streamSink(stream, { close })).close();
    expect(closed).toHaveBeenCalledTimes(Number(close));
    expect(stream.locked).toBe(false);
  });

  it("passes on the error of either kind of stream", async () => {
    const failure = new Error("no room");
    const streams = [
      new Writable({ write: (chunk, encoding, done) => done(failure) }),
      new WritableStream({ write: () => Promise.reject(failure) }),
    ];
    for (const stream of streams) {
      await expect(new FileWriter(streamSink(stream)).close()).rejects.toBe(failure);
    }
  });

  it("does not hang on a stream destroyed in mid-write", async () => {
    const stream = new Writable({ write() {} });
    const closing = new FileWriter(streamSink(stream)).close();
    stream.destroy();
    await expect(closing).rejects.toMatchObject({ code: "CLOSED" });
  });
});

describe("ropeSink", () => {
  it("has no rope until the file is whole", async () => {
    const sink = ropeSink();
    const writer = new FileWriter(sink);
    expect(errorOf(() => sink.rope).message).toMatch(/close/);
    await writer.abort();
    expect(errorOf(() => sink.rope).message).toMatch(/close/);
  });

  it("makes its leaves of the blocks themselves", () => {
    const sink = ropeSink();
    const block = new Uint8Array(65536);
    sink.write(block);
    sink.close();
    expect([...sink.rope.chunks()][0].buffer).toBe(block.buffer);
  });
});
