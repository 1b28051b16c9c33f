import fc from "fast-check";
import { expect, it } from "vitest";
import { encodedFileArbitrary } from "../../src/arbitraries/files.js";
import { readDocument, recoverDocument, writeDocument } from "../../src/index.js";
import { breach, joinedFiles } from "../support/joined-files.js";
import { join, utf8 } from "../support/notation.js";
import { corpusFiles, describeWith } from "../support/real-files.js";
import { tar } from "../support/tar.js";

// Each run examines its file several times over, so there are fewer than elsewhere.
const { numRuns = 100, ...settings } = fc.readConfigureGlobal();
fc.configureGlobal({ ...settings, numRuns: Math.ceil(numRuns / 4) });

const small = { maxNodes: 5, maxTextLength: 30 };
const documents = fc.oneof(
  { arbitrary: encodedFileArbitrary(small), weight: 2 },
  { arbitrary: encodedFileArbitrary({ ...small, log: true }), weight: 1 },
);
const withDocument = (bytes) => ({ bytes, document: readDocument(bytes, { plainText: true }) });
const words = fc.constantFrom("word ", "A line of text\n", "naïve café ", "日本語", "😀\n");
const texts = fc.array(words, { minLength: 1 }).map((all) => withDocument(utf8(all.join(""))));

it("every whole document is kept after cat or tar", () => {
  const files = fc.array(documents, { minLength: 2, maxLength: 3 });
  fc.assert(
    fc.property(files, fc.constantFrom(join, tar), (files, bundle) => {
      const { outcome, document } = recoverDocument(bundle(...files.map(({ bytes }) => bytes)));
      const [first, ...others] = files.map(({ document }) => document.root);
      expect(outcome).toBe("salvaged");
      expect(document.root).toEqual({ ...first, children: [...(first.children ?? []), ...others] });
    }),
  );
});

const expectLawToHold = (files) =>
  fc.assert(
    fc.property(joinedFiles(files), (members) => void expect(breach(members)).toBeUndefined()),
  );

it("every byte of any files joined, whole or damaged, is used, is padding or is listed", () => {
  expectLawToHold(fc.oneof({ arbitrary: documents, weight: 3 }, { arbitrary: texts, weight: 1 }));
});

describeWith("TIOGA_CORPUS", "real files", (folder) => {
  it("obey that law too, as they are, in tioga2 and as logs", () => {
    const files = [...corpusFiles(folder), ...corpusFiles(folder, "more")]
      .map(({ bytes }) => bytes)
      .filter((bytes) => bytes.length < 8000);
    const forms = [undefined, { dialect: "tioga2" }, { log: { segmentBytes: 1000 } }];
    const rewrite = ([bytes, form]) => (form ? writeDocument(readDocument(bytes), form) : bytes);
    const choices = fc.tuple(fc.constantFrom(...files), fc.constantFrom(...forms));
    expectLawToHold(choices.map(rewrite).map(withDocument));
  });
});
