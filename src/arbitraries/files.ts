// Generators of files, whole and damaged.

import { windows1252toString } from "@exodus/bytes/single-byte.js";
import fc, { type Arbitrary } from "fast-check";
import { gzipSync } from "fflate";
import { copyNode, copyTree } from "../document/edit/equality.js";
import { badArgument } from "../document/error.js";
import type { Dialect, TiogaDocument } from "../document/node.js";
import { encodeUtf8 } from "../format/characters/unicode.js";
import { concatBytes, CR, LF } from "../format/bytes/byte-arrays.js";
import { MAX_LOG_DEPTH } from "../format/log-header.js";
import { writeDocument } from "../io/write-document.js";
import type { LogOptions } from "../log/log-output.js";
import { fromByteString, toByteString } from "../mail/byte-strings.js";
import { checkChoices, combine, mostly } from "./choices.js";
import { documentArbitrary, type DocumentArbitraryOptions } from "./documents.js";

/** A valid file, with what it holds. */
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
  dialects?: readonly Dialect[] | undefined;
  /** Whether tioga2 files may have file properties. Default `true`. */
  fileProps?: boolean | undefined;
  /** Whether the nodes of tioga2 files may have `data`. Default `true`. */
  data?: boolean | undefined;
  /**
   * Makes whole logs, which are tioga2, in place of ordinary files. Unless `segmentBytes` is given,
   * their segments hold from one node to all. Default `false`.
   */
  log?: boolean | LogOptions | undefined;
}

const DIALECTS: readonly Dialect[] = ["tioga2", "classic"];
/** A log shrinks toward the first, and so to one segment. */
const SEGMENT_BYTES = [1_000_000, 1000, 200, 50, 10, 1];

/** Files that use every feature of the formats. They shrink as their documents do. */
export function encodedFileArbitrary(
  options: EncodedFileArbitraryOptions = {},
): Arbitrary<EncodedFile> {
  const dialects = checkChoices("dialects", options.dialects ?? DIALECTS, DIALECTS);
  const { log, fileProps = true, data = true } = options;
  const maxDepth =
    log && options.maxDepth ? Math.min(options.maxDepth, MAX_LOG_DEPTH) : options.maxDepth;
  const documents = documentArbitrary({ ...options, maxDepth, fileProps, data });
  if (log && !dialects.includes("tioga2")) {
    throw badArgument('A log is tioga2, so dialects must include "tioga2"');
  }
  const given = typeof log === "object" ? log.segmentBytes : undefined;
  const size = fc.noBias(fc.constantFrom(...SEGMENT_BYTES));
  const dialect = fc.constantFrom<Dialect>(...(log ? ["tioga2" as const] : dialects));

  return combine([documents, dialect, size], ({ root, props }, dialect, size) => {
    if (dialect === "classic") root = copyTree(root, (node) => copyNode({ ...node, data: {} }));
    const document: TiogaDocument = { root, dialect };
    if (props && dialect === "tioga2") document.props = props;
    if (log) document.log = true;
    const bytes = writeDocument(document, log ? { log: { segmentBytes: given ?? size } } : {});
    return { document, dialect, bytes };
  });
}

/** What was done to a {@link DamagedFile}. Later releases may add kinds. */
export type DamageKind =
  | "cut-short"
  | "nul-padding"
  | "trailing-junk"
  | "swapped-pairs"
  | "lf-to-crlf"
  | "cr-to-lf"
  | "latin1-to-utf8"
  | "windows1252-to-utf8"
  | "changed-byte"
  | "gzip";

/** A file before and after one kind of damage. */
export interface DamagedFile extends Omit<EncodedFile, "bytes"> {
  /** What was done. */
  kind: DamageKind;
  /** The valid file. */
  original: Uint8Array;
  /**
   * Never equal to the original, but not always unreadable: classic has no checksum, and the front
   * of any file is plain text.
   */
  damaged: Uint8Array;
}

/** What {@link damagedFileArbitrary} may generate. */
export interface DamagedFileArbitraryOptions extends EncodedFileArbitraryOptions {
  /** Default: all. */
  kinds?: readonly DamageKind[] | undefined;
}

const TAPE_RECORD_BYTES = 10_240;

/** The particulars of the damage, drawn apart from the file so that each shrinks by itself. */
const particulars = fc.record({
  // A place near either end stays on the same field of the file while the document shrinks.
  place: mostly(fc.integer({ min: -16, max: 63 }), 1, fc.noBias(fc.integer())),
  mask: fc.integer({ min: 1, max: 255 }),
  padding: mostly(fc.nat(16), 1, fc.nat(TAPE_RECORD_BYTES)),
  junk: mostly(fc.uint8Array({ maxLength: 16 }), 3, fc.uint8Array({ maxLength: 512, size: "max" })),
});
type Particulars = typeof particulars extends Arbitrary<infer Value> ? Value : never;

/** What tapes, transfers and editors do to a file. Each leaves its input as it is. */
export const DAMAGE: Record<DamageKind, (bytes: Uint8Array, how: Particulars) => Uint8Array> = {
  "cut-short": (bytes, { place }) => new Uint8Array(bytes.subarray(0, offsetIn(bytes, place))),
  "nul-padding": (bytes, { padding }) => concatBytes([bytes, new Uint8Array(padding)]),
  "trailing-junk": (bytes, { junk }) => concatBytes([bytes, junk]),
  // A last odd byte stays where it is, as with `dd conv=swab`.
  "swapped-pairs": (bytes) => Uint8Array.from(bytes, (byte, at) => bytes[at ^ 1] ?? byte),
  // Every LF, even one that already follows a CR, as FTP's text mode does.
  "lf-to-crlf": (bytes) => fromByteString(toByteString(bytes).replaceAll("\n", "\r\n")),
  "cr-to-lf": (bytes) => Uint8Array.from(bytes, (byte) => (byte === CR ? LF : byte)),
  "latin1-to-utf8": (bytes) => encodeUtf8(toByteString(bytes)),
  "windows1252-to-utf8": (bytes) => encodeUtf8(windows1252toString(bytes)),
  "changed-byte": (bytes, { place, mask }) => {
    const changed = new Uint8Array(bytes);
    changed[offsetIn(bytes, place)] ^= mask;
    return changed;
  },
  // With no time in the header, so that one seed always gives the same bytes.
  gzip: (bytes) => gzipSync(bytes, { mtime: 0 }),
};
const KINDS = Object.keys(DAMAGE) as DamageKind[];

/** Counts back from the last byte, or on from the first when `place` is negative. */
function offsetIn({ length }: Uint8Array, place: number): number {
  return place < 0 ? (-place - 1) % length : length - 1 - (place % length);
}

/** Files as tapes, transfers and editors leave them. They shrink to slight damage to a small file. */
export function damagedFileArbitrary(
  options: DamagedFileArbitraryOptions = {},
): Arbitrary<DamagedFile> {
  const kinds = checkChoices("kinds", options.kinds ?? KINDS, KINDS);
  return fc
    .tuple(encodedFileArbitrary(options), fc.noBias(fc.constantFrom(...kinds)), particulars)
    .map(([{ dialect, document, bytes: original }, kind, how]) => {
      return { kind, dialect, document, original, damaged: DAMAGE[kind](original, how) };
    })
    .filter(({ original, damaged }) => toByteString(original) !== toByteString(damaged));
}
