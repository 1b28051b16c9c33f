import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { damagedFileArbitrary, encodedFileArbitrary } from "../../src/arbitraries/files.js";
import { writeSeal } from "../../src/format/trailer.js";
import {
  checkDocument,
  inspectDocument,
  openDocument,
  readDocument,
  recoverDocument,
  TiogaError,
  walk,
  writeDocument,
} from "../../src/index.js";
import { containerOf } from "../../src/reader/container.js";
import { fromJson, toJson } from "../../src/toolkit/convert/json.js";
import { collect, DIALECTS, errorOf, expectSameBytes, flatten } from "../support/notation.js";
import { rawFile } from "../support/raw-file.js";

// Each run examines its file several times over, so there are fewer than elsewhere.
const { numRuns = 100, ...settings } = fc.readConfigureGlobal();
fc.configureGlobal({ ...settings, numRuns: Math.ceil(numRuns / 4) });

const SMALL = { maxNodes: 6, maxTextLength: 40 };

/** The result or the TiogaError. Any other error fails the test. */
async function outcome(action) {
  try {
    return { value: await action() };
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    return { error };
  }
}

/** What must hold of any bytes at all. */
async function expectToolsToAgree(bytes) {
  const before = bytes.slice();
  const read = await outcome(() => readDocument(bytes));
  const problems = checkDocument(bytes);
  const errors = problems.filter(({ severity }) => severity === "error");
  const annotations = [...inspectDocument(bytes)];
  const recovery = await outcome(() => recoverDocument(bytes));
  const streamed = await outcome(async () => collect((await openDocument(bytes)).nodes()));
  await outcome(async () => (await openDocument(bytes)).nodeAt("0/1"));

  if (read.error) {
    const { code, offset } = read.error;
    expect(offset).toBeGreaterThanOrEqual(0);
    expect(offset).toBeLessThanOrEqual(bytes.length);
    expect(errors[0]).toMatchObject({ code, offset });
    expect(annotations.some(({ text }) => text.startsWith(code))).toBe(true);
    expect(recovery.value?.outcome).not.toBe("intact");
  } else {
    expect(errors).toEqual([]);
    expect(streamed.value).toEqual(flatten(read.value.root));
    expect(recovery.value.outcome).toBe("intact");
    const rewritten = writeDocument(read.value, { dialect: "tioga2" });
    expect(readDocument(rewritten).root.text).toBe(read.value.root.text);
  }
  if (recovery.value) expect(readDocument(recovery.value.bytes)).toEqual(recovery.value.document);
  for (const { text } of annotations) expect(text).not.toMatch(/\p{Cc}/u);
  expectSameBytes(bytes, before);
}

/** Edits that keep the length, so that the trailer still fits. */
const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 4 });

function edit(bytes, changes, from = 0, to = bytes.length) {
  const edited = bytes.slice();
  for (const [place, byte] of changes) edited[from + (place % (to - from))] = byte;
  return edited;
}

describe("the reader, check, inspect and recover agree, and throw only TiogaError", () => {
  it("on a damaged file", async () => {
    const files = damagedFileArbitrary({ maxNodes: 20 });
    await fc.assert(fc.asyncProperty(files, ({ damaged }) => expectToolsToAgree(damaged)));
  });

  it("on a damaged log, which may then be edited and cut", async () => {
    const logs = damagedFileArbitrary({ ...SMALL, log: true });
    await fc.assert(
      fc.asyncProperty(logs, fc.option(edits), ({ damaged }, changes) =>
        expectToolsToAgree(changes ? edit(damaged, changes).slice(0, -9) : damaged),
      ),
    );
  });

  it("on a damaged file that is then edited and cut", async () => {
    await fc.assert(
      fc.asyncProperty(
        damagedFileArbitrary(SMALL),
        edits,
        fc.nat(40),
        ({ damaged }, changes, cut) =>
          expectToolsToAgree(edit(damaged, changes).slice(0, damaged.length - cut)),
      ),
    );
  });

  it("on a classic file whose ops are edited", async () => {
    await fc.assert(
      fc.asyncProperty(
        encodedFileArbitrary({ ...SMALL, dialects: ["classic"] }),
        edits,
        ({ bytes }, changes) => {
          const { from, to } = containerOf(bytes).control;
          return expectToolsToAgree(edit(bytes, changes, from, to));
        },
      ),
    );
  });

  it("on edited MessagePack under a seal that fits", async () => {
    const files = encodedFileArbitrary({ ...SMALL, dialects: ["tioga2"], fileProps: true });
    await fc.assert(
      fc.asyncProperty(files, edits, ({ bytes }, changes) => {
        const { control, fileProps, symbolTable } = containerOf(bytes);
        const edited = edit(bytes, changes, fileProps.from, symbolTable.to);
        writeSeal(edited.subarray(control.to));
        return expectToolsToAgree(edited);
      }),
    );
  });

  it("on any ops in a sound container", async () => {
    const likely = fc.constantFrom(0, 1, 2, 3, 73, 74, 149, 150, 151, 152, 153, 154, 155, 156, 207);
    const ops = fc.array(fc.oneof(likely, likely, fc.nat(255)), { maxLength: 30 });
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...DIALECTS),
        fc.uint8Array(),
        ops,
        async (dialect, data, ops) =>
          expectToolsToAgree(
            await rawFile(dialect, { data, ops: Buffer.from(ops).toString("hex") }),
          ),
      ),
    );
  });

  it("on any bytes", async () => {
    await fc.assert(fc.asyncProperty(fc.uint8Array({ size: "+1" }), expectToolsToAgree));
  });
});

it.each([
  ["nul-padding", "TRAILING_JUNK"],
  ["trailing-junk", "TRAILING_JUNK"],
  ["swapped-pairs", "BYTES_SWAPPED"],
  ["lf-to-crlf", "LINE_ENDS_CONVERTED"],
  ["latin1-to-utf8", "RESAVED_AS_UTF8"],
  ["windows1252-to-utf8", "RESAVED_AS_UTF8"],
  ["gzip", "GZIP_COMPRESSED"],
])("%s is named %s, and undone byte for byte", (kind, code) => {
  const files = [false, true].map((log) => damagedFileArbitrary({ ...SMALL, kinds: [kind], log }));
  fc.assert(
    fc.property(fc.oneof(...files), ({ original, damaged }) => {
      // One NUL after a log may be the start of its next head.
      fc.pre(
        damaged.length !== original.length + 1 || damaged.at(-1) !== 0 || code !== "TRAILING_JUNK",
      );
      expect(errorOf(() => readDocument(damaged)).code).toBe(code);
      const { outcome, bytes } = recoverDocument(damaged, { cautious: kind !== "trailing-junk" });
      expect(outcome).toBe("repaired");
      expectSameBytes(bytes, original);
    }),
  );
});

it("a change to one byte of a tioga2 file is caught, whole or streamed", async () => {
  const kinds = ["changed-byte", "cr-to-lf"];
  await fc.assert(
    fc.asyncProperty(
      damagedFileArbitrary({ ...SMALL, kinds, dialects: ["tioga2"], fileProps: true }),
      async ({ damaged }) => {
        const { code } = errorOf(() => readDocument(damaged));
        expect(errorOf(() => recoverDocument(damaged, { cautious: true })).code).toBe(code);
        const stream = async () => collect((await openDocument(damaged)).nodes());
        await expect(stream()).rejects.toBeInstanceOf(TiogaError);
      },
    ),
  );
});

it("a file cut after its data is named so, and all the data's text is saved", () => {
  const files = damagedFileArbitrary({ ...SMALL, kinds: ["cut-short"], characters: "printable" });
  const texts = (root) =>
    [...walk(root)].flatMap(({ node }) => (node.comment || node.text === "" ? [] : [node.text]));
  fc.assert(
    fc.property(files, ({ document, original, damaged }) => {
      const { data } = containerOf(original);
      fc.pre(data.to > 0 && damaged.length > data.to);
      // Line ends and NULs alone are padding, and hold nothing to save.
      fc.pre(/[^\0\r\n ]/.test(Buffer.from(damaged).toString()));
      expect(errorOf(() => readDocument(damaged)).code).toBe("TRUNCATED");
      const recovery = recoverDocument(damaged);
      expect(recovery.outcome).toBe("salvaged");
      expect(texts(recovery.document.root)).toEqual(texts(document.root));
    }),
  );
});

it("edited JSON gives a document that can be written, or a TiogaError", async () => {
  await fc.assert(
    fc.asyncProperty(encodedFileArbitrary(SMALL), edits, async ({ document }, changes) => {
      const json = Buffer.from(edit(new Uint8Array(Buffer.from(toJson(document))), changes));
      const { value, error } = await outcome(() => fromJson(json.toString()));
      if (value) expect(checkDocument(writeDocument(value, { dialect: "tioga2" }))).toEqual([]);
      else expect(["BAD_JSON", "INVALID_DOCUMENT"]).toContain(error.code);
    }),
  );
});
