import { readdirSync } from "node:fs";
import { Readable } from "node:stream";
import { createGunzip, gzipSync } from "node:zlib";
import { afterEach, describe, expect, it, vi } from "vitest";
import { openDocument } from "../../../src/index.js";
import { streamSource } from "../../../src/node/index.js";
import { scratchFolder } from "../../support/command.js";
import { expectSameBytes, fileOf, n } from "../../support/notation.js";
import { reasonOf } from "../../support/streaming.js";

const root = n("root", "a", "b");
const bytes = fileOf(root);
const MIB = 2 ** 20;

/** Each mebibyte is filled with its number, in one array that is used again. */
async function* mebibytes(count) {
  const chunk = new Uint8Array(MIB);
  for (let index = 0; index < count; index++) yield chunk.fill(index);
}

afterEach(() => vi.unstubAllEnvs());

describe.each([
  ["a gunzip", () => createGunzip().end(gzipSync(bytes))],
  ["a fetch body", () => new Response(bytes).body],
])("%s", (_, open) => {
  it("opens by way of streamSource", async () => {
    const file = await openDocument(await streamSource(open()));
    expect(await file.nodeAt("")).toEqual(root);
  });

  it("is refused by openDocument, which names the way", async () => {
    const message = expect.stringContaining("streamSource");
    expect(await reasonOf(openDocument(open()))).toMatchObject({ code: "BAD_ARGUMENT", message });
  });
});

describe("streamSource", () => {
  it.each([3, 20])("reads %d MiB in any order, and leaves no file", async (count) => {
    const folder = scratchFolder();
    vi.stubEnv("TMPDIR", folder);
    const source = await streamSource(mebibytes(count));
    const reads = [source.read((count - 1) * MIB - 1, 2), source.read(MIB - 1, 2)];
    expectSameBytes(Buffer.concat(await Promise.all(reads)), Buffer.of(count - 2, count - 1, 0, 1));
    expect([source.size, readdirSync(folder)]).toEqual([count * MIB, []]);
    expect(await reasonOf(source.read(source.size, 1))).toMatchObject({ code: "BAD_ARGUMENT" });
    await source.close();
    expect(await reasonOf(source.read(0, 1))).toMatchObject({ code: "CLOSED" });
  });

  it("names the temporary folder when it can't be used", async () => {
    const path = `${scratchFolder()}/missing`;
    vi.stubEnv("TMPDIR", path);
    expect(await reasonOf(streamSource(mebibytes(20)))).toMatchObject({ code: "ENOENT", path });
  });

  it("stops an endless stream at maxBytes", async () => {
    const stream = Readable.from(mebibytes(Infinity));
    const error = await reasonOf(streamSource(stream, { maxBytes: 2 * MIB }));
    expect([error.code, stream.destroyed]).toEqual(["LIMIT_EXCEEDED", true]);
  });

  it("passes on the failure of a stream that is cut short", async () => {
    const stream = createGunzip().end(gzipSync(bytes).subarray(0, 30));
    expect(await reasonOf(streamSource(stream))).toMatchObject({ code: "Z_BUF_ERROR" });
  });

  it.each([
    ["text", () => Readable.from(["text"])],
    ["a response with no body", () => new Response(null).body],
  ])("refuses %s", async (_, open) => {
    expect(await reasonOf(streamSource(open()))).toMatchObject({ code: "BAD_ARGUMENT" });
  });
});
