import { Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip, gunzipSync } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import { documentStream, walk, writeDocument } from "../../../src/index.js";
import { DIALECTS, expectSameBytes, fileOf, n } from "../../support/notation.js";
import { serve } from "../../support/server.js";
import { quiet, reasonOf, spyEntries } from "../../support/streaming.js";

const root = n("root", ...Array.from({ length: 5000 }, (_, index) => `${index}`.padEnd(100)));
const failure = new Error("source");
const failingMidway = () => documentStream(spyEntries(500, () => Promise.reject(failure)).entries);

describe("documentStream", () => {
  it.each(DIALECTS)("is the body of a Response, in %s", async (dialect) => {
    const body = await new Response(documentStream(walk(root), { dialect })).arrayBuffer();
    expectSameBytes(new Uint8Array(body), fileOf(root, dialect));
  });

  it("heads a pipeline", async () => {
    const props = { title: "Numbers" };
    const zipped = await pipeline(documentStream(walk(root), { props }), createGzip(), buffer);
    expectSameBytes(gunzipSync(zipped), writeDocument({ root, props }));
  });

  it("serves reads that overlap", async () => {
    const reader = documentStream(walk(root)).getReader();
    const steps = await Promise.all(Array.from({ length: 30 }, () => reader.read()));
    const chunks = steps.filter(({ done }) => !done).map(({ value }) => value);
    expectSameBytes(Buffer.concat(chunks), fileOf(root, "tioga2"));
  });

  it("takes entries no faster than it is read", async () => {
    const spy = spyEntries();
    const reader = documentStream(spy.entries).getReader();
    await quiet();
    expect(spy.taken).toBe(0);
    for (let read = 0; read < 500_000;) {
      read += (await reader.read()).value.length;
      await quiet();
      expect(spy.taken * 1000 - read).toBeLessThan(200_000);
    }
    await reader.cancel();
  });

  it.each([0, 3])("has ended the entries once it is cancelled after %d reads", async (reads) => {
    const spy = spyEntries();
    const reader = documentStream(spy.entries).getReader();
    for (let count = 0; count < reads; count++) await reader.read();
    await reader.cancel();
    expect(spy.ended).toBe(true);
  });

  it("ends the entries when a later stage of a pipeline fails", async () => {
    const spy = spyEntries();
    const broken = new Writable({ write: (_chunk, _encoding, done) => done(failure) });
    const piping = pipeline(documentStream(spy.entries), createGzip(), broken);
    expect(await reasonOf(piping)).toBe(failure);
    await vi.waitFor(() => expect(spy.ended).toBe(true));
  });

  it("errors when the entries fail", async () => {
    expect(await reasonOf(buffer(failingMidway()))).toBe(failure);
  });

  it("breaks off an HTTP reply when the entries fail", async () => {
    const url = await serve((_, response) => pipeline(failingMidway(), response).catch(() => {}));
    await expect(fetch(url).then((reply) => reply.arrayBuffer())).rejects.toThrow();
  });

  it("errors for what only close can refuse", async () => {
    const stream = documentStream(walk(root), { dialect: "classic", props: { lost: true } });
    expect(await reasonOf(buffer(stream))).toMatchObject({ name: "TiogaError" });
  });

  it.each([0, 3])("errors with its signal's reason after %d reads", async (reads) => {
    const [spy, stop] = [spyEntries(), new AbortController()];
    const reader = documentStream(spy.entries, { signal: stop.signal }).getReader();
    for (let count = 0; count < reads; count++) await reader.read();
    stop.abort("enough");
    expect([await reasonOf(reader.closed), spy.ended]).toEqual(["enough", true]);
  });
});
