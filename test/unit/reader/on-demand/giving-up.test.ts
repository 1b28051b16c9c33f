import { getEventListeners } from "node:events";
import { describe, expect, it, vi } from "vitest";
import { openDocument } from "../../../../src/index.js";
import { collect, fileOf, n, utf8 } from "../../../support/notation.js";
import { never, quiet, reasonOf } from "../../../support/streaming.js";

const spySource = (bytes) => ({
  size: bytes.length,
  read: async (offset, length) => bytes.subarray(offset, offset + length),
  close: vi.fn(),
});
const open = (input, options?) => openDocument(input, { plainText: true, ...options });

describe.each([
  ["Tioga", fileOf(n("root", "a", "b"))],
  ["text", utf8("plain")],
])("an open %s file", (_, bytes) => {
  it("closes its source at a signal, and rejects each read with the reason", async () => {
    const [source, stop] = [spySource(bytes), new AbortController()];
    const file = await open(source, { signal: stop.signal });
    const nodes = file.nodes();
    await nodes.next();
    stop.abort("enough");
    const reads = [
      nodes.next(),
      file.nodeAt("0"),
      collect(file.text()),
      collect(file.bytes("data")),
    ];
    expect(await Promise.all(reads.map(reasonOf))).toEqual(Array(4).fill("enough"));
    await file.close();
    expect(source.close).toHaveBeenCalledOnce();
  });

  it.each([true, false])("leaves a stalled opening (aborted before: %s)", async (isBefore) => {
    const [source, stop] = [{ ...spySource(Buffer.alloc(99)), read: never }, new AbortController()];
    if (isBefore) stop.abort("enough");
    const failing = reasonOf(open(source, { signal: stop.signal }));
    await quiet();
    stop.abort("enough");
    expect([await failing, source.close.mock.calls.length]).toEqual(["enough", 1]);
  });

  it("closes, and stops listening, when it is disposed of", async () => {
    const [source, { signal }] = [spySource(bytes), new AbortController()];
    const file = await open(source, { signal });
    await file[Symbol.asyncDispose]();
    expect(await reasonOf(file.nodeAt(""))).toMatchObject({ code: "CLOSED" });
    expect([source.close.mock.calls.length, getEventListeners(signal, "abort")]).toEqual([1, []]);
  });
});
