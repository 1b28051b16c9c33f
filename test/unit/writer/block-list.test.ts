import { describe, expect, it, vi } from "vitest";
import { FileWriter, walk, writeNodes } from "../../../src/index.js";
import { DIALECTS, expectSameBytes, fileOf, n } from "../../support/notation.js";
import { never, quiet, reasonOf, spySink } from "../../support/streaming.js";

/** 12 MB of comments, of which 8 MiB stay in memory. */
const root = {
  text: "root",
  children: Array.from({ length: 1200 }, (_, index) => ({
    text: `${index}`.padEnd(10_000),
    comment: true,
  })),
};

function spyScratch(methods = {}) {
  const store = new Uint8Array(5_000_000);
  const scratch = {
    size: 0,
    async write(block) {
      store.set(block, scratch.size);
      scratch.size += block.length;
    },
    read: async (block, offset) => block.set(store.subarray(offset, offset + block.length)),
    close: vi.fn(),
    ...methods,
  };
  return scratch;
}

describe("a list of blocks", () => {
  describe.each(DIALECTS)("in %s", (dialect) => {
    const bytes = fileOf(root, dialect);

    it.each([true, false])("overflows, to the same bytes (reuse %s)", async (releasesBlocks) => {
      const scratch = spyScratch();
      const sink = spySink({ openScratch: async () => scratch, releasesBlocks });
      await writeNodes(sink, walk(root), { dialect, blockSize: 50_000 });
      expectSameBytes(sink.bytes(), bytes);
      expect(scratch.size).toBeGreaterThan(3_000_000);
      expect(scratch.close).toHaveBeenCalledOnce();
    });

    it.each([undefined, () => undefined])("stays in memory with no offer", async (openScratch) => {
      const sink = spySink({ openScratch });
      await writeNodes(sink, walk(root), { dialect });
      expectSameBytes(sink.bytes(), bytes);
    });
  });

  it("opens no scratch storage for a file of ordinary size", async () => {
    const sink = spySink({ openScratch: vi.fn() });
    await writeNodes(sink, walk(n("root", ...root.children.slice(0, 500))));
    expect(sink.openScratch).not.toHaveBeenCalled();
  });

  it.each(["write", "read"])("fails the writing when a scratch %s fails", async (method) => {
    const failure = new Error("full");
    const scratch = spyScratch({ [method]: () => Promise.reject(failure) });
    const sink = spySink({ openScratch: () => scratch });
    expect(await reasonOf(writeNodes(sink, walk(root)))).toBe(failure);
    expect([sink.abort.mock.calls, sink.close.mock.calls]).toEqual([[[failure]], []]);
    expect(scratch.close).toHaveBeenCalledOnce();
  });

  it("fails the writing when scratch storage can't be opened", async () => {
    const failure = new Error("full");
    const sink = spySink({ openScratch: () => Promise.reject(failure) });
    expect(await reasonOf(writeNodes(sink, walk(root)))).toBe(failure);
  });

  it("holds ready back while scratch storage is busy, and closes it at an abort", async () => {
    const scratch = spyScratch({ write: never });
    const writer = new FileWriter(spySink({ openScratch: () => scratch }));
    writer.control.write(new Uint8Array(12_000_000));
    const settled = vi.fn();
    writer.ready.then(settled, settled);
    await quiet();
    expect(settled).not.toHaveBeenCalled();
    await writer.abort();
    expect(scratch.close).toHaveBeenCalledOnce();
  });
});
