import fc, { type Arbitrary } from "fast-check";
import type { Dialect, TiogaDocument } from "../document/node.js";
import { writeDocument } from "../writer/write-document.js";
import { checkChoices } from "./choices.js";
import { documentArbitrary, type DocumentArbitraryOptions } from "./documents.js";

/** A sound file, with what it holds. */
export interface EncodedFile {
  /** Deeply equal to what `readDocument` gives for the file. */
  document: TiogaDocument;
  /** The file's container. */
  dialect: Dialect;
  /** The whole file. */
  bytes: Uint8Array;
}

/** What {@link encodedFileArbitrary} may generate. */
export interface EncodedFileArbitraryOptions extends DocumentArbitraryOptions {
  /** Default: both. */
  dialects?: readonly Dialect[];
  /** Whether tioga2 files may have file properties. Default `true`. */
  fileProps?: boolean;
}

const DIALECTS: readonly Dialect[] = ["tioga2", "classic"];

/** Files that use every feature of the formats. They shrink as their documents do. */
export function encodedFileArbitrary(
  options: EncodedFileArbitraryOptions = {},
): Arbitrary<EncodedFile> {
  const dialects = checkChoices("dialects", options.dialects ?? DIALECTS, DIALECTS);
  const documents = documentArbitrary({ ...options, fileProps: options.fileProps ?? true });
  return fc.tuple(documents, fc.constantFrom(...dialects)).map(([{ root, props }, dialect]) => {
    const document: TiogaDocument = { root, dialect };
    if (props && dialect === "tioga2") document.props = props;
    return { document, dialect, bytes: writeDocument(document) };
  });
}
