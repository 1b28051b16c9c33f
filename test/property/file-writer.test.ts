import fc from "fast-check";
import { expect, it } from "vitest";
import { FileWriter, openDocument, ropeSink, writeDocument } from "../../src/index.js";
import { logOf } from "../support/logs.js";
import {
  collect,
  DIALECTS,
  expectSameBytes,
  fileOf,
  hex,
  join,
  n,
  utf8,
} from "../support/notation.js";

const FILES = [...DIALECTS.map((dialect) => fileOf(n("a", "b"), dialect)), logOf(n("a", "b"))];

/** Random bytes, our marks, whole files, and the ends of those: with a trailer, and up to it. */
const piece = fc.oneof(
  fc.uint8Array({ maxLength: 8 }),
  fc.constantFrom(
    utf8("TSYM0001"),
    hex("C408 5453594D 00000000"),
    hex("9DCA"),
    hex("8597"),
    hex("1F8B08"),
  ),
  fc.constantFrom(...FILES),
  fc
    .tuple(fc.constantFrom(...FILES), fc.nat(60), fc.constantFrom(0, 14))
    .map(([file, length, cut]) => file.slice(0, file.length - cut).slice(-length)),
);
const bytes = fc.array(piece, { maxLength: 3 }).map((pieces) => join(...pieces));
const props = fc.dictionary(
  fc.constantFrom("a", "TSYM"),
  fc.oneof(bytes, fc.array(bytes, { maxLength: 2 })),
  { noNullPrototype: true },
);

it.each(DIALECTS)("a FileWriter's %s file gives back any bytes", (dialect) =>
  fc.assert(
    fc.asyncProperty(
      bytes,
      bytes,
      bytes,
      props,
      fc.boolean(),
      async (data, comments, control, anyProps, checksums) => {
        const isClassic = dialect === "classic";
        const channels = isClassic ? { data, comments, control } : { data, control };
        const props = isClassic || Object.keys(anyProps).length === 0 ? undefined : anyProps;
        const sink = ropeSink();
        const writer = new FileWriter(sink, { dialect, blockSize: 64, checksums });
        for (const [name, content] of Object.entries(channels)) writer[name].write(content);
        await writer.close({ props });

        const file = await openDocument(sink.rope);
        expect([file.dialect, file.log, file.props]).toEqual([dialect, false, props]);
        for (const [name, content] of Object.entries(channels)) {
          const pad = new Uint8Array(isClassic && name !== "control" ? content.length % 2 : 0);
          expectSameBytes(join(...(await collect(file.bytes(name)))), join(content, pad), name);
        }
      },
    ),
  ),
);

it("a document's file properties may be any bytes too", () =>
  fc.assert(
    fc.asyncProperty(bytes, fc.boolean(), async (value, log) => {
      const file = await openDocument(writeDocument({ root: n(""), props: { value } }, { log }));
      expect(file.props).toEqual({ value });
    }),
  ));
