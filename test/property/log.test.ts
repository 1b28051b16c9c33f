import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { headerLength, LOG_MARK, readHeader, writeHeader } from "../../src/format/log-header.js";
import { TiogaError } from "../../src/index.js";
import { headsOf, logOf, outcome, READERS } from "../support/logs.js";
import { flatten, join, n } from "../support/notation.js";

const [long, checksum] = [48, 32].map((bits) => fc.maxSafeNat().map((value) => value % 2 ** bits));
const link = fc.record({ offset: long, crc: checksum });
const small = fc.nat(6);
const FIELDS = {
  closes: fc.boolean(),
  offset: long,
  number: fc.oneof(small, long),
  bodyLength: fc.oneof(fc.nat(400), checksum),
  seal: checksum,
  dataTotal: long,
  controlTotal: long,
  previous: link,
  jump: link,
  props: link,
  path: fc.array(fc.oneof(small, long), { maxLength: 4 }),
};

describe("the reader of headers", () => {
  it("gives back every field, up to 48 bits, or refuses links that lead forward", () => {
    const ordered = fc.record(FIELDS).map((fields) => {
      const links = [fields.jump, fields.props, fields.previous, fields];
      const offsets = links.map(({ offset }) => offset).sort((a, b) => a - b);
      links.forEach((link, at) => (link.offset = offsets[at]));
      return { ...fields, number: fields.number || 1, path: [0, ...fields.path] };
    });
    fc.assert(
      fc.property(ordered, (fields) => {
        fc.pre(fields.previous.offset < fields.offset);
        const bytes = new Uint8Array(headerLength(fields.path.length));
        const header = writeHeader(bytes, fields);
        expect(readHeader(bytes, 0)).toEqual(header);
        writeHeader(bytes, { ...fields, jump: { offset: fields.offset, crc: 0 } });
        expect(readHeader(bytes, 0)).toMatchObject({ code: "BAD_HEADER" });
      }),
    );
  });

  it("takes no random bytes after the mark for a header, and never throws", () => {
    const bytes = fc.array(fc.oneof(fc.nat(1), fc.nat(255)), { maxLength: 120, size: "max" });
    fc.assert(
      fc.property(bytes, (rest) => {
        const header = readHeader(Uint8Array.from([...LOG_MARK, ...rest]), 0);
        expect(header === undefined || header instanceof TiogaError).toBe(true);
      }),
    );
  });
});

describe("the readers of a log", () => {
  const root = n("root", n("a", n("b", "c"), "d"), "e");
  const log = logOf(root);
  const headers = headsOf(log);

  async function expectNoWrongNode(bytes, unfinished) {
    for (const read of Object.values(READERS)) {
      const { entries, error } = await outcome(read, bytes, { unfinished });
      if (error) expect(error).toBeInstanceOf(TiogaError);
      expect(entries).toEqual(flatten(root).slice(0, entries.length));
    }
  }

  it("give no wrong node when one header has any field changed, and the checksums are made right", () => {
    const change = fc.oneof(
      ...Object.entries(FIELDS).map(([key, value]) => fc.record({ [key]: value })),
    );
    return fc.assert(
      fc.asyncProperty(
        fc.nat(headers.length - 1),
        change,
        fc.boolean(),
        (index, change, unfinished) => {
          const { offset, bodyAt } = headers[index];
          const fields = { ...headers[index], ...change };
          const header = new Uint8Array(headerLength(fields.path.length));
          writeHeader(header, fields);
          return expectNoWrongNode(
            join(log.subarray(0, offset), header, log.subarray(bodyAt)),
            unfinished,
          );
        },
      ),
    );
  });

  it("give no wrong node when segments, and pieces of them, are lost, repeated or reordered", () => {
    const place = fc.oneof(fc.constantFrom(...headers.map(({ end }) => end)), fc.nat(log.length));
    return fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(place, place), { maxLength: 3 }),
        place,
        fc.boolean(),
        (ranges, start, unfinished) => {
          const pieces = ranges.map(([from, to]) => log.subarray(from, to));
          return expectNoWrongNode(
            join(log.subarray(0, Math.max(start, 10)), ...pieces),
            unfinished,
          );
        },
      ),
    );
  });
});
