import { once } from "node:events";
import fs from "node:fs";
import http2 from "node:http2";
import { join } from "node:path";
import { PassThrough, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { constants, createGzip, gunzipSync } from "node:zlib";
import compression from "compression";
import express from "express";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { streamSink, walk, writeNodes } from "../../../../src/index.js";
import { scratchFolder } from "../../../support/command.js";
import { expectSameBytes, fileOf, n } from "../../../support/notation.js";
import { serve } from "../../../support/server.js";
import { quiet, reasonOf, spyEntries } from "../../../support/streaming.js";

const trees = {
  small: n("root", "leaf"),
  large: n("root", ...Array.from({ length: 1000 }, (_, index) => `${index}`.padEnd(1000))),
};

describe.each(Object.entries(trees))("streamSink with a %s file", (_, root) => {
  const bytes = fileOf(root, "tioga2");
  const writeTo = (stream, close, options?) =>
    writeNodes(streamSink(stream, { close }), walk(root), options);

  it.each([
    ["gzip", true],
    ["gzip", false],
    ["identity", true],
  ])("settles behind compression middleware: %s, close %s", async (encoding, close) => {
    let writing;
    const app = express().use(compression({ threshold: 0 }), (_, response) => {
      writing = writeTo(response.type("text"), close).then(() => close || response.end());
    });
    const reply = await fetch(await serve(app), { headers: { "Accept-Encoding": encoding } });
    expect(reply.headers.get("Content-Encoding") ?? "identity").toBe(encoding);
    expectSameBytes(new Uint8Array(await reply.arrayBuffer()), bytes);
    await writing;
  });

  it.each([true, false])("settles on a corked stream, with close %s", async (close) => {
    const stream = new PassThrough();
    const reading = buffer(stream);
    stream.cork();
    await writeTo(stream, close);
    if (!close) stream.end();
    expectSameBytes(await reading, bytes);
  });

  it("reuses no block that the stream has kept", async () => {
    const kept = [];
    const write = (chunk, _encoding, done) => (kept.push(chunk), done());
    await writeTo(new Writable({ write }), true, { blockSize: 1000 });
    expectSameBytes(Buffer.concat(kept), bytes);
  });

  it.each(["fsync", "close"])("rejects when a file stream's %s fails", async (syscall) => {
    const failure = new Error(syscall);
    const failing = { ...fs, [syscall]: (fd, done) => fs[syscall](fd, () => done(failure)) };
    const stream = fs.createWriteStream(join(scratchFolder(), "out"), { flush: true, fs: failing });
    expect(await reasonOf(writeTo(stream, true))).toBe(failure);
  });

  it.each([true, false])("rejects when writes fail late, with close %s", async (close) => {
    const failure = new Error("late");
    const write = (_chunk, _encoding, done) => setImmediate(done, failure);
    expect(await reasonOf(writeTo(new Writable({ write }), close))).toBe(failure);
  });

  it.each([true, false])(
    "waits until a file stream has closed, emitClose %s",
    async (emitClose) => {
      const stream = fs.createWriteStream(join(scratchFolder(), "out"), { emitClose });
      await writeTo(stream, true);
      expect(stream.closed).toBe(true);
    },
  );

  it("gives a TiogaError when a web stream's reader cancels with no reason", async () => {
    const { readable, writable } = new TransformStream();
    const failing = reasonOf(writeTo(writable, true));
    await readable.cancel();
    expect(await failing).toMatchObject({ name: "TiogaError", code: "CLOSED" });
  });

  it.each(["end", "destroy"])("rejects on a stream after its %s", async (end) => {
    const stream = new PassThrough()[end]();
    await quiet();
    expect(await reasonOf(writeTo(stream, true))).toMatchObject({ code: "CLOSED" });
  });
});

it.each(["gzip", "identity"])("streamSink stops when a client leaves: %s", async (encoding) => {
  const spy = spyEntries();
  let failing;
  const app = express().use(compression(), (_, response) => {
    failing = reasonOf(writeNodes(streamSink(response.type("text"), { close: true }), spy.entries));
  });
  const reply = await fetch(await serve(app), { headers: { "Accept-Encoding": encoding } });
  await reply.body.cancel();
  expect(await failing).toBeInstanceOf(Error);
  await vi.waitFor(() => expect(spy.ended).toBe(true));
});

describe.each(["request", "stream"])("streamSink on an HTTP/2 %s", (event) => {
  async function connect() {
    const server = http2.createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const client = http2.connect(`http://127.0.0.1:${server.address().port}`);
    onTestFinished(() => void (client.destroy(), server.close()));
    const request = client.request();
    const [first, second] = await once(server, event);
    if (event === "stream") first.respond();
    return { client, request, response: event === "stream" ? first : second };
  }

  it.each([
    ["its session", 200, true, ({ client }) => client.destroy()],
    ["its session", Infinity, true, ({ client }) => client.destroy()],
    ["its request", 200, true, ({ request }) => request.destroy()],
    ["its request", 200, false, ({ request }) => request.destroy()],
    ["its request", Infinity, true, ({ request }) => request.destroy()],
    ["its request politely", Infinity, false, ({ request }) => request.close()],
  ])("rejects when a client ends %s: %d nodes, close %s", async (_, count, close, leave) => {
    const ends = await connect();
    const writing = writeNodes(streamSink(ends.response, { close }), spyEntries(count).entries);
    await once(ends.request, "response");
    leave(ends);
    expect(await reasonOf(writing)).toBeInstanceOf(Error);
  });

  it("resolves when the client has read it all", async () => {
    const { request, response } = await connect();
    const reading = buffer(request);
    await writeNodes(streamSink(response, { close: true }), walk(trees.large));
    expectSameBytes(await reading, fileOf(trees.large, "tioga2"));
  });
});

describe("a borrowed stream, after abort,", () => {
  it.each([
    ["at rest", new PassThrough()],
    ["with a write in hand", new Writable({ write() {}, highWaterMark: 1 })],
  ])("has none of the sink's listeners: %s", async (_, stream) => {
    const before = stream.eventNames();
    const sink = streamSink(stream);
    sink.write(Uint8Array.of(1)).catch(() => {});
    await sink.abort("enough");
    expect(stream.eventNames()).toEqual(before);
  });

  it("is heard out if its own failure was the cause", async () => {
    const stream = fs.createWriteStream(join(scratchFolder(), "missing/out"));
    const writing = writeNodes(streamSink(stream), walk(trees.small));
    expect(await reasonOf(writing)).toMatchObject({ code: "ENOENT" });
    await vi.waitFor(() =>
      expect([stream.closed, stream.listenerCount("error")]).toEqual([true, 0]),
    );
  });
});

describe("the flush of streamSink", () => {
  it("gets what was written through gzip", async () => {
    const gzip = createGzip();
    const sink = streamSink(gzip);
    await sink.write(Buffer.from("now"));
    await sink.flush();
    const sent = gunzipSync(gzip.read(), { finishFlush: constants.Z_SYNC_FLUSH });
    expect(String(sent)).toBe("now");
  });

  it("waits for a stream with no flush to take what it was given", async () => {
    const taken = [];
    const write = (chunk, _encoding, done) => setTimeout(() => done(void taken.push(chunk)), 5);
    const sink = streamSink(new Writable({ write }));
    await sink.write(Uint8Array.of(1));
    await sink.flush();
    expect(taken).toHaveLength(1);
  });

  it("rejects when that of the stream fails", async () => {
    const failure = new Error("flush");
    const stream = Object.assign(new PassThrough(), { flush: (done) => done(failure) });
    expect(await reasonOf(streamSink(stream).flush())).toBe(failure);
  });
});
