// Generators of files, whole and damaged.

import { latin1toString } from "@exodus/bytes/single-byte.js";
import fc, { type Arbitrary } from "fast-check";
import { copyNode, copyTree } from "../document/edit/equality.js";
import { badArgument } from "../document/error.js";
import type { Dialect, TiogaDocument } from "../document/node.js";
import { MAX_LOG_DEPTH } from "../format/log-header.js";
import { writeDocument } from "../io/write-document.js";
import type { LogOptions } from "../log/log-output.js";
import { checkChoices, combine, mostly } from "./choices.js";
import * as damage from "./damage.js";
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

const APPLY: Record<DamageKind, (bytes: Uint8Array, how: Particulars) => Uint8Array> = {
  "cut-short": (bytes, { place }) => damage.cutShort(bytes, offsetIn(bytes, place)),
  "nul-padding": (bytes, { padding }) => damage.padWithNuls(bytes, padding),
  "trailing-junk": (bytes, { junk }) => damage.appendJunk(bytes, junk),
  "swapped-pairs": damage.swapPairs,
  "lf-to-crlf": damage.lfToCrlf,
  "cr-to-lf": damage.crToLf,
  "latin1-to-utf8": damage.latin1ToUtf8,
  "windows1252-to-utf8": damage.windows1252ToUtf8,
  "changed-byte": (bytes, { place, mask }) =>
    damage.changeByte(bytes, offsetIn(bytes, place), mask),
  gzip: damage.gzip,
};
const KINDS = Object.keys(APPLY) as DamageKind[];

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
      return { kind, dialect, document, original, damaged: APPLY[kind](original, how) };
    })
    .filter(({ original, damaged }) => latin1toString(original) !== latin1toString(damaged));
}
