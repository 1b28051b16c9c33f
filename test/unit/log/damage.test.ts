import { describe, expect, it, vi } from "vitest";
import { headerLength, writeHeader } from "../../../src/format/log-header.js";
import { DocumentWriter, TiogaError, writeDocument } from "../../../src/index.js";
import { LogSource, readLogState, readTail } from "../../../src/log/on-demand/log-source.js";
import { toSource } from "../../../src/reader/sources.js";
import { headsOf, logOf, outcome, READERS } from "../../support/logs.js";
import { flatten, join, n } from "../../support/notation.js";
import { spySink } from "../../support/streaming.js";

const unfinished = { unfinished: true };
const leaves = (count, text, root = "") =>
  n(root, ...Array.from({ length: count }, (_, index) => `${text} ${index}`));

/** Where the valid segments end, if a crash can have left the rest. */
async function tearAt(bytes) {
  const source = new LogSource(toSource(bytes), Infinity);
  const tail = await readTail(source, { unfinished: true, onlyTorn: true });
  return tail.last.header.end;
}

async function appended(log, node) {
  const sink = spySink();
  const state = await readLogState(toSource(log));
  const writer = new DocumentWriter(sink, { log: { segmentBytes: 1 }, resume: state });
  writer.addNode(node);
  await writer.close();
  return join(log, sink.bytes());
}

// Three nodes, a closing segment, one more node, and another closing segment.
const log = await appended(logOf(n("root", n("é", "b")), 1, { id: 7 }), n("later"));
const headers = headsOf(log);
const entries = flatten(n("root", n("é", "b"), "later"));
const entriesBefore = (offset) =>
  entries.slice(0, headers.filter(({ end, closes }) => end <= offset && !closes).length);

/** Much quicker than `toEqual`, for tests that compare thousands of times. */
function expectSame(actual, expected, label) {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) expect(actual, label).toEqual(expected);
}

describe.each(Object.entries(READERS))("%s", (name, read) => {
  const streams = name === "readNodes";

  it("takes a log that is cut anywhere for whole only just after a closing segment", async () => {
    for (let size = 1; size <= log.length; size++) {
      const isWhole = headers.some(({ end, closes }) => closes && end === size);
      const { entries, error } = await outcome(read, log.subarray(0, size));
      const expected = isWhole ? [entriesBefore(size)] : [streams ? entriesBefore(size) : []];
      expectSame(
        [entries, error?.code],
        [...expected, isWhole ? undefined : "TRUNCATED"],
        `${size}`,
      );
      if (error) expectSame(/unfinished/.test(error.message), true, `${size}`);
    }
  });

  it.each([
    ["nothing", () => []],
    ["NULs", () => new Uint8Array(300)],
  ])("gives the whole segments of an unfinished log with %s after the tear", async (_, junk) => {
    for (let size = headers[0].end; size < log.length; size += 5) {
      const bytes = join(log.subarray(0, size), Uint8Array.from(junk(size)));
      const intact = headers.findLast(({ end }) =>
        log.subarray(0, end).every((b, i) => b === bytes[i]),
      );
      const { entries, error } = await outcome(read, bytes, unfinished);
      expectSame([entries, error?.message], [entriesBefore(intact.end), undefined], `${size}`);
      if (streams) expectSame(await tearAt(bytes), intact.end, `${size}`);
    }
  });

  it("notices a change to any byte, and gives no wrong node first", async () => {
    for (let at = 0; at < log.length; at++) {
      const bytes = log.with(at, log[at] ^ (1 << (at % 8)));
      // A change to the last segment can't be told from a tear.
      const options = at % 2 === 0 && at < headers.at(-1).offset ? unfinished : {};
      const { entries, error } = await outcome(read, bytes, options);
      expectSame(error instanceof TiogaError, true, `${at}`);
      const before = entriesBefore(at);
      expectSame(entries, streams ? before : before.slice(0, entries.length), `${at}`);
    }
  });

  const [, second, third, closing] = headers;
  const flipped = (at) => log.with(at, log[at] ^ 4);
  it.each([
    ["a changed text", flipped(second.bodyAt + 1), "BAD_CHECKSUM", second.bodyAt],
    ["a changed header", flipped(second.offset + 31), "BAD_CHECKSUM", second.offset],
    ["a changed mark", flipped(second.offset + 1), "BAD_HEADER", second.offset],
    [
      "a later version",
      log.with(closing.offset + 10, 2).slice(0, closing.end),
      "BAD_VERSION",
      closing.offset,
    ],
    [
      "a missing segment",
      join(log.subarray(0, second.offset), log.subarray(third.offset)),
      "BAD_LENGTH",
      second.offset,
    ],
  ])("names %s, also when unfinished", async (_, bytes, code, offset) => {
    for (const options of [{}, unfinished]) {
      expect((await outcome(read, bytes, options)).error).toMatchObject({ code, offset });
    }
  });

  it.each([
    ["a byte", leaves(9, "text"), 1, 5, 1],
    ["several segments", leaves(30, "text"), 9, 5, 512],
    ["a part of a header", leaves(30, "text"), 9, -20, 512],
    ["more than all that follows", n("", "long".padEnd(9000), "last"), 1, 5, 4096],
    ["the next header too", n("", "long".padEnd(9000), "gone", "last"), 1, 5, 9200],
  ])("does not take a gap of %s for an unfinished end", async (_, root, index, at, length) => {
    const whole = logOf(root);
    const from = headsOf(whole)[index].bodyAt + at;
    const bytes = join(whole.subarray(0, from), whole.subarray(from + length));
    expect((await outcome(read, bytes)).error.code).toMatch(/^BAD_/);
    expect((await outcome(read, bytes, unfinished)).error).toMatchObject({ code: "BAD_LENGTH" });
  });

  it("does not take a second log for an unfinished end", async () => {
    expect((await outcome(read, join(log, log), unfinished)).error.code).toBe("TRAILING_JUNK");
  });

  it("names junk after a whole log, and says when it leaves that out", async () => {
    const [bytes, onWarning] = [join(log, new Uint8Array(50)), vi.fn()];
    expect((await outcome(read, bytes)).error).toMatchObject({ code: "TRAILING_JUNK" });
    expect(await outcome(read, bytes, { ...unfinished, onWarning })).toEqual({ entries });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining("last 50 bytes")]]);
  });

  it("calls a torn segment that NULs fill out TRUNCATED", async () => {
    for (const at of [third.offset, third.offset + 40, third.bodyAt + 9]) {
      const { error } = await outcome(read, log.slice().fill(0, at));
      expect(error).toMatchObject({ code: "TRUNCATED" });
    }
  });

  it("makes up no root when the first segment is torn", async () => {
    const { entries, error } = await outcome(read, log.subarray(0, 100), unfinished);
    expect([entries, error?.code]).toEqual([[], streams ? undefined : "TRUNCATED"]);
  });

  it("does not take a log that is quoted in a torn segment for the log", async () => {
    const quoting = (value) =>
      logOf(n("", "kept", { text: "torn", props: [{ name: "p", value }] }));
    const other = logOf(leaves(9, "quoted"));
    const start = Buffer.from(quoting(other)).lastIndexOf(other);
    // The second is quoted from part way in, so that its headers lie at the offsets that they state.
    for (const value of [other, other.subarray(start)]) {
      const bytes = quoting(value);
      const torn = bytes.subarray(0, start + value.length);
      expect(torn.subarray(-200)).toEqual(other.subarray(-200));
      expect((await outcome(read, torn)).error).toMatchObject({ code: "TRUNCATED" });
      expect(await outcome(read, torn, unfinished)).toEqual({ entries: flatten(n("", "kept")) });
      expect(await tearAt(torn)).toBe(headsOf(bytes)[1].end);
    }
  });

  it.each([
    ["the same root and sizes", leaves(20, "old"), leaves(2, "new")],
    ["the same root", leaves(20, "older"), leaves(2, "new")],
    ["another root, and far more segments", leaves(600, "old", "a"), leaves(2, "new", "b")],
  ])("takes no segment from an earlier life of the file with %s", async (_, before, now) => {
    const fresh = logOf(now).subarray(0, headsOf(logOf(now))[2].end);
    const bytes = join(fresh, logOf(before).subarray(fresh.length));
    for (const options of [{}, unfinished]) {
      const { entries, error } = await outcome(read, bytes, options);
      expect([entries, error.code]).toEqual([streams ? flatten(now) : [], "BAD_HEADER"]);
    }
  });

  it.each([
    ["a path that skips a node", { path: [1] }],
    ["a wrong number", { number: 5 }],
    ["a wrong total", { dataTotal: 1 }],
    ["a wrong seal", { seal: 1 }],
  ])("refuses a header with a right checksum and %s", async (_, change) => {
    const bytes = logOf(n("", "a")).slice(0, headsOf(logOf(n("", "a")))[1].end);
    const header = headsOf(bytes)[1];
    writeHeader(bytes.subarray(header.offset), { ...header, closes: true, ...change });
    expect((await outcome(read, bytes)).error).toBeInstanceOf(TiogaError);
  });

  it("lets a trailer that spans the file outrank the mark", async () => {
    const root = n("\0LOG\ue0dc\ue0dc\r\n\n\r", "child");
    const bytes = writeDocument({ root }, { dialect: "classic" });
    bytes.set(log.subarray(0, 10));
    const { entries, error } = await outcome(read, bytes);
    expect([entries.at(-1).node.text, error]).toEqual(["child", undefined]);
  });

  it("believes no length until the bytes are there, and bounds it by maxBytes", async () => {
    const bytes = new Uint8Array(headerLength(0) + 20);
    writeHeader(bytes, { ...headers[0], bodyLength: 2 ** 31 - 1 });
    expect((await outcome(read, bytes)).error).toMatchObject({ code: "TRUNCATED" });
    const { error } = await outcome(read, bytes, { maxBytes: 90 });
    expect(error).toMatchObject({ code: "LIMIT_EXCEEDED" });
  });
});

describe("a tear", () => {
  it("is the last segment cut anywhere, with or without NULs in place of the rest", async () => {
    const { offset } = headers.at(-1);
    for (let size = offset; size <= log.findLastIndex(Boolean); size++) {
      expectSame(await tearAt(log.subarray(0, size)), offset, `${size}`);
      expectSame(await tearAt(log.slice().fill(0, size)), offset, `${size}`);
    }
  });

  it("is the last segment with any of its disk sectors lost, but no other", async () => {
    const long = logOf(n("", "long".padEnd(3000)));
    const { offset, end } = headsOf(long)[1];
    for (let sector = 0; sector < end; sector += 512) {
      const holed = long.slice().fill(0, Math.max(sector, offset), Math.min(sector + 512, end));
      expect(await tearAt(holed.subarray(0, end))).toBe(offset);
      await expect(tearAt(holed)).rejects.toThrow(TiogaError);
    }
  });

  it("is not a changed bit anywhere in the last segment", async () => {
    for (let at = headers.at(-1).offset; at < log.length; at++) {
      await expect(tearAt(log.with(at, log[at] ^ 1)), `${at}`).rejects.toThrow(TiogaError);
    }
  });

  it("is not a gap that ends in the last segment, if that still has its seal", async () => {
    const whole = logOf(leaves(100, "event".padEnd(40)), 1100);
    for (let kept = 24; kept < 300; kept++) {
      const gap = join(whole.subarray(0, -kept - 512), whole.subarray(-kept));
      await expect(tearAt(gap), `${kept}`).rejects.toThrow(TiogaError);
    }
  });

  it("is not a gap in the last segment, nor two damaged segments", async () => {
    const { bodyAt } = headers.at(-1);
    const gap = join(log.subarray(0, bodyAt), log.subarray(bodyAt + 3));
    await expect(tearAt(gap)).rejects.toMatchObject({ code: "BAD_LENGTH" });
    const twice = log.with(headers[4].bodyAt, 1).with(bodyAt, 1);
    await expect(tearAt(twice)).rejects.toMatchObject({ code: "BAD_CHECKSUM" });
  });
});
