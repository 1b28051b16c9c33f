import { constants, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodedFileArbitrary } from "../../../src/arbitraries/files.js";
import { findMarks } from "../../../src/format/log-header.js";
import {
  checkDocument,
  inspectDocument,
  readDocument,
  recoverDocument,
  textBetween,
  walk,
  writeDocument,
} from "../../../src/index.js";
import { errorOf, fileOf, join, n, utf8 } from "../../support/notation.js";
import * as damage from "../../support/damage.js";

const logOf = (root, props?) => writeDocument({ root, props }, { log: { segmentBytes: 1 } });
/** Each node has a segment of its own, and the closing one has none. */
const segmentsOf = (log) => findMarks(log).map((at, index, all) => log.slice(at, all[index + 1]));
const asText = (bytes, change) =>
  new Uint8Array(Buffer.from(change(Buffer.from(bytes).toString("latin1")), "latin1"));
const textOf = ({ document }) => textBetween(document.root);
const codesOf = (bytes, options?) => checkDocument(bytes, options).map(({ code }) => code);

const root = n("Root", n("One", n("Two", "Three"), "Four"), "Five");
const log = logOf(root, { id: 7 });
const segments = segmentsOf(log);
const without = (...lost) => join(...segments.filter((_, index) => !lost.includes(index)));

it("a whole log is intact, and its segments are listed", () => {
  expect(checkDocument(log)).toEqual([]);
  expect(recoverDocument(log)).toMatchObject({ outcome: "intact", bytes: log });
  const dump = [...inspectDocument(log)];
  const listed = dump.filter(({ text }) => text.startsWith("segment"));
  expect(listed.map(({ offset }) => offset)).toEqual(findMarks(log));
  expect(listed[3].text).toMatch(/^segment 3, from node 0\/0\/0/);
  expect(listed.at(-1).text).toMatch(/closing/);
  expect(dump.map(({ text }) => text)).toContain('text, 4 bytes: "Four" (node 0/1)');
  const offsets = dump.map(({ offset }) => offset);
  expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
});

describe("a log that lacks only its closing segment", () => {
  const open = join(...segments.slice(0, -1));

  it("loses no node, and is given one", () => {
    const { outcome, bytes, document, losses } = recoverDocument(open, { unfinished: true });
    expect([outcome, document.root]).toEqual(["salvaged", root]);
    expect(losses).toEqual([expect.stringMatching(`offset ${open.length}.*no closing segment`)]);
    expect([findMarks(bytes)[0], checkDocument(bytes)]).toEqual([0, []]);
    expect(errorOf(() => recoverDocument(open, { cautious: true })).code).toBe("TRUNCATED");
  });

  it("has a problem unless it may be unfinished", () => {
    expect(codesOf(open)).toEqual(["TRUNCATED"]);
    expect(codesOf(open, { unfinished: true })).toEqual([]);
    const dump = [...inspectDocument(open, { unfinished: true })];
    expect(dump.filter(({ kind }) => kind === "problem")).toEqual([]);
    expect(checkDocument(damage.padWithNuls(open, 200), { unfinished: true })).toMatchObject([
      { severity: "warning", code: "TRUNCATED" },
    ]);
  });
});

describe("every valid segment is kept", () => {
  const small = logOf(n("Root", n("Alpha", "Beta")), { id: 7 });
  const starts = findMarks(small);
  const words = ["Root", "Alpha", "Beta"];

  it("when a log is cut anywhere", () => {
    for (let length = starts[1]; length < small.length; length += 5) {
      const recovery = recoverDocument(small.subarray(0, length));
      const whole = words.filter((_, index) => starts[index + 1] <= length);
      expect([recovery.outcome, textOf(recovery)], `${length}`).toEqual([
        "salvaged",
        expect.stringMatching(`^${whole.join("\n")}`),
      ]);
    }
  });

  it("when a byte is changed, and all of them if it is in a header", () => {
    for (let at = 0; at < small.length; at += at < starts.at(-1) ? 5 : 1) {
      const recovery = recoverDocument(damage.changeByte(small, at, 1 << (at % 8)));
      const hit = starts.findLastIndex((start) => start <= at);
      expect(recovery.losses.join(), `${at}`).toMatch(`at offset ${starts[hit]}`);
      const valid = words.filter((_, index) => index !== hit);
      expect(textOf(recovery), `${at}`).toMatch(RegExp(valid.join("[^]*")));
      if (at - starts[hit] < 80) expect(recovery.document, `${at}`).toEqual(readDocument(small));
    }
  });
});

it.each([
  ["missing", without(1, 2)],
  [
    "all NULs",
    join(...segments.map((bytes, at) => ([1, 2].includes(at) ? bytes.map(() => 0) : bytes))),
  ],
])("ancestors whose segments are %s get placeholders", (_, bytes) => {
  const { document, losses } = recoverDocument(bytes);
  expect(document).toMatchObject({ props: { id: 7 } });
  expect(document.root).toEqual(n("Root", n("", n("", "Three"), "Four"), "Five"));
  expect(losses).toEqual([expect.stringMatching(`offset ${segments[0].length}.*2 lost ancestors`)]);
});

it("a log whose front is lost is named so, and has a placeholder for its root", () => {
  const rest = log.subarray(segments[0].length + segments[1].length - 9);
  expect(errorOf(() => readDocument(rest)).message).toMatch(/start of the log is lost/);
  expect(recoverDocument(rest).document.root).toEqual(
    n("", n("", n("Two", "Three"), "Four"), "Five"),
  );
});

it("a segment that is written twice gives its nodes once", () => {
  const order = [0, 1, 2, 2, 3, 4, 5, 6];
  const { outcome, document } = recoverDocument(join(...order.map((at) => segments[at])));
  expect([outcome, document.root]).toEqual(["salvaged", root]);
});

it.each([
  ["lost", (bytes, at) => join(bytes.subarray(0, at), bytes.subarray(at + 2))],
  ["gained", (bytes, at) => join(bytes.subarray(0, at), utf8("??"), bytes.subarray(at))],
])("a segment that has %s bytes costs no other", (_, harm) => {
  const recovery = recoverDocument(harm(log, Buffer.from(log).indexOf("Three") + 3));
  expect(textOf(recovery)).toMatch(/^Root\nOne\nTwo\n[^]*Thr[^]*Four\nFive/);
  expect(recovery.document.root.children[0].children.at(-1)).toEqual(n("Four"));
});

it("each damaged segment is a problem, and its text is salvaged", () => {
  const places = ["Two", "Four"].map((word) => Buffer.from(log).indexOf(word));
  const bytes = places.reduce((all, at) => damage.changeByte(all, at, 0x20), log);
  expect(codesOf(bytes)).toEqual(["BAD_CHECKSUM", "BAD_CHECKSUM"]);
  expect([...inspectDocument(bytes)].filter(({ kind }) => kind === "problem")).toHaveLength(2);
  const { document, losses } = recoverDocument(bytes);
  expect(document.root).toEqual(n("Root", n("One", n("two", "Three"), "four"), "Five"));
  expect(losses).toEqual([
    expect.stringMatching(/node 0\/0 /),
    expect.stringMatching(/node 0\/1 /),
  ]);
});

describe("what is not the log's own is not taken for it", () => {
  const quoted = logOf(n("Quoted", "Quoted", "Quoted"));
  const holder = (value) => ({ text: "Holder", props: [{ name: "Attached", value }] });

  it.each([
    ["the root", logOf(holder(quoted))],
    ["a later node", logOf(n("Root", holder(quoted)))],
    ["the middle of a value", logOf(n("Root", holder(join(utf8("Before"), quoted))))],
    ["the file properties", logOf(n("Root", "Holder"), { quoted })],
  ])("a log in %s, when a byte before it is changed", (_, outer) => {
    const damaged = damage.changeByte(outer, Buffer.from(outer).indexOf("Holder"), 0x20);
    expect(textOf(recoverDocument(damaged))).toMatch(/^(Root\n)?holder\s*$/);
  });

  it("the segments of an earlier life, behind a tear", () => {
    const old = logOf(n("Root", n("Old", n("Old", "Older"), "Olde"), "Olde"));
    const tear = segments[0].length + segments[1].length;
    for (const length of [tear, tear + 100, tear + 150]) {
      const recovery = recoverDocument(join(log.subarray(0, length), old.subarray(length)));
      expect(textOf(recovery)).not.toMatch(/Olde/);
      expect(recovery.losses.join()).toMatch(/no segment of this log/);
    }
  });
});

it.each([
  ["padded", (bytes) => damage.padWithNuls(bytes, 300), "TRAILING_JUNK"],
  ["behind padding", (bytes) => join(utf8("\n\n"), bytes), "LEADING_JUNK"],
  ["with LF made CRLF", damage.lfToCrlf, "LINE_ENDS_CONVERTED"],
  [
    "with CR made CRLF",
    (bytes) => asText(bytes, (text) => text.replaceAll("\r", "\r\n")),
    "LINE_ENDS_CONVERTED",
  ],
  ["swapped", damage.swapPairs, "BYTES_SWAPPED"],
  ["saved as UTF-8", damage.latin1ToUtf8, "RESAVED_AS_UTF8"],
  ["packed", gzipSync, "GZIP_COMPRESSED"],
  [
    "packed a segment at a time",
    () => join(...segments.map((one) => gzipSync(one))),
    "GZIP_COMPRESSED",
  ],
])("a log is repaired when %s", (_, harm, code) => {
  expect(codesOf(harm(log))).toEqual([code]);
  const { outcome, bytes, losses } = recoverDocument(harm(log), { cautious: true });
  expect({ outcome, bytes, losses }).toEqual({ outcome: "repaired", bytes: log, losses: [] });
});

it.each([
  ["CR became LF", damage.crToLf],
  ["CRLF became LF", (bytes) => asText(bytes, (text) => text.replaceAll("\r\n", "\n"))],
  ["lone LFs became CRLF", (bytes) => asText(bytes, (text) => text.replace(/\r?\n/g, "\r\n"))],
  ["LF became CRLF, and it is cut", (bytes) => damage.lfToCrlf(bytes).subarray(0, -30)],
])("a log is named and salvaged when %s", (_, harm) => {
  expect(errorOf(() => readDocument(harm(log))).code).toBe("LINE_ENDS_CONVERTED");
  const { outcome, document } = recoverDocument(harm(log));
  expect([outcome, document.root]).toEqual(["salvaged", root]);
});

it("a log whose writer died behind gzip keeps what was flushed", () => {
  const packed = gzipSync(without(5, 6), { finishFlush: constants.Z_SYNC_FLUSH });
  const { outcome, document } = recoverDocument(packed);
  expect([outcome, document.root]).toEqual(["salvaged", n("Root", root.children[0])]);
});

it.each([
  ["itself", [log, log], [root]],
  ["a log whose CRs became LFs", [log, damage.crToLf(log)], [root]],
  ["a log whose LFs became CRLFs", [log, damage.lfToCrlf(log)], [root]],
  ["a file", [log, fileOf(n("File"), "classic")], [n("File")]],
  ["a file, when it is not closed", [without(6), fileOf(n("File"))], [n("File")]],
  ["a log, when it is torn", [log.subarray(0, -60), logOf(n("Log", "a"))], [n("Log", "a")]],
])("a log is kept apart from %s", (_, files, others) => {
  const { document, losses } = recoverDocument(join(...files));
  expect(document.root).toEqual({ ...root, children: [...root.children, ...others] });
  expect(losses[0]).toMatch(/2 documents/);
});

it.each(["crToLf", "lfToCrlf"])("a whole file is kept after a log harmed by %s", (harm) => {
  const bytes = join(damage[harm](log), gzipSync("A note"), fileOf(n("File", "a")));
  expect(recoverDocument(bytes).document.root.children).toContainEqual(n("File", "a"));
});

it("the generators make logs when asked, of one segment or many", () => {
  const files = fc.sample(encodedFileArbitrary({ log: true, maxNodes: 6 }), {
    numRuns: 20,
    seed: 1,
  });
  for (const { bytes, document } of files) {
    expect(readDocument(bytes)).toEqual({ ...document, log: true });
  }
  const counts = files.map(({ bytes }) => findMarks(bytes).length);
  expect([Math.min(...counts), Math.max(...counts) > 3]).toEqual([1, true]);
  const refused = errorOf(() => encodedFileArbitrary({ log: true, dialects: ["classic"] }));
  expect(refused.code).toBe("BAD_ARGUMENT");
});

describe("a body whose header is destroyed stays in its log", () => {
  it.each([...segments.keys()])("when segment %i has lost its mark", (index) => {
    const at = findMarks(log)[index];
    const { document } = recoverDocument(log.slice().fill(0, at, at + 10));
    expect([document.root, document.props]).toEqual([root, { id: 7 }]);
  });

  it("when a header states the offset 0, as another log's first would", () => {
    const at = findMarks(log)[2];
    expect(recoverDocument(log.slice().fill(0, at + 12, at + 18)).document.root).toEqual(root);
  });

  it.each([0, 1, 2, 3])("when a hole runs from header %i into the next", (index) => {
    const [from, to] = findMarks(log).slice(index);
    const { document } = recoverDocument(log.slice().fill(0, from + 8, to + 40));
    const lost = ["Root", "One", "Two", "Three"][index];
    const lines = (text) => text.split("\n").filter((line) => /^\w+$/.test(line) && line !== lost);
    expect(lines(textOf({ document }))).toEqual(lines(textBetween(root)));
  });

  it.each([
    ["is written over", log.slice().fill(65, 0, 80)],
    ["is cut", log.subarray(30)],
  ])("when the first header %s", (_, bytes) => {
    expect(recoverDocument(bytes).document.root).toEqual(root);
  });
});

it("a segment that is cut in its text shows no end of data", () => {
  const dump = [...inspectDocument(log.subarray(0, 83))];
  expect(dump.map(({ text }) => text)).not.toContain("end of data");
});

it.each([1, 40, 200, 512])(
  "a gap of %i bytes before a valid segment is no unfinished end",
  (gap) => {
    for (let at = segments[0].length; at < segments[0].length + 200; at += 7) {
      const bytes = join(log.subarray(0, at), log.subarray(at + gap));
      expect(checkDocument(bytes, { unfinished: true })[0]?.severity, `${at}`).toBe("error");
    }
  },
);

it.each([false, { segmentBytes: 300 }, true])(
  "a gap gives no text the data of another, and invents no nodes, with log %j",
  (log) => {
    const events = Array.from({ length: 300 }, (_, i) => ({
      text: `e${1000 + i}`,
      data: { i: 1000 + i },
    }));
    const whole = writeDocument({ root: n("", ...events) }, { log });
    // A gap as long as a segment leaves the front of one before the end of the next.
    const [, , from, to] = findMarks(whole);
    for (let at = 15; at < whole.length - 600; at += 61) {
      for (const gap of [512, to - from || 12]) {
        const { document } = recoverDocument(join(whole.subarray(0, at), whole.subarray(at + gap)));
        const nodes = [...walk(document.root)].map(({ node }) => node);
        expect(
          nodes.filter(({ text, data }) => data && text !== `e${data.i}`),
          `${at}`,
        ).toEqual([]);
        expect(nodes.filter(({ text }) => text === "").length, `${at}`).toBeLessThan(3);
      }
    }
  },
);
