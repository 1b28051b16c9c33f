import { limitExceeded, resolveLimits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { TreeBuilder } from "../document/tree.js";
import { LASTING_BYTES } from "../document/v8-tuning.js";
import type { FileProps } from "../format/file-props.js";
import { noWholeSegment } from "../log/reading/breach.js";
import { SegmentDecoder } from "../log/reading/segment-decoder.js";
import { SegmentReader } from "../log/reading/segment-reader.js";
import { kindOfFile } from "../reader/file-kind.js";
import { toBytes } from "../reader/sources.js";
import { readOrdinaryFile, type ReadOptions as FileReadOptions } from "../reader/whole-file.js";
import type { Rope } from "../rope/rope.js";

/** Limits on the input, and how to read plain text or a log that is not whole. */
export interface ReadOptions extends FileReadOptions {
  /**
   * Takes the whole segments of a log that is still being written, or whose writer died, where
   * otherwise it is `TRUNCATED`. `onWarning` is told if what is left out is more than the start of
   * a segment. Damage that the log goes on after is still an error. Default false.
   */
  unfinished?: boolean | undefined;
}

/**
 * Reads a whole file of either dialect, a log, or plain text, into a tree. The tree shares no
 * memory with `input`, but a node's text may keep alive the 16 KiB of text around it.
 *
 * @throws {@link TiogaError} with a code, an offset and the cause, for a damaged file.
 */
export function readDocument(
  input: Uint8Array | ArrayBuffer | Rope,
  options?: ReadOptions,
): TiogaDocument {
  const bytes = toBytes(input);
  return kindOfFile(bytes) === "log" ? readLog(bytes, options) : readOrdinaryFile(bytes, options);
}

function readLog(bytes: Uint8Array, options: ReadOptions = {}): TiogaDocument {
  const limits = resolveLimits(options);
  const { maxBytes, maxNodes } = limits;
  if (bytes.length > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
  const segments = new SegmentReader(Infinity, options);
  const decoder = new SegmentDecoder(limits);
  decoder.isLasting = bytes.length >= LASTING_BYTES;
  const tree = new TreeBuilder();
  let props: FileProps | undefined;
  let count = 0;
  segments.push(bytes);
  for (let segment; (segment = segments.next());) {
    decoder.start(segment);
    for (let depth; (depth = decoder.nextDepth()) >= 0; tree.add(decoder.next(), depth)) {
      if (++count > maxNodes) throw limitExceeded("maxNodes", maxNodes, segment.head.offset);
    }
    if (segment.head.closes) props = segment.container.props;
  }
  segments.finish();
  if (!segments.last) throw noWholeSegment(bytes.length);

  const document: TiogaDocument = { root: tree.finish(), dialect: "tioga2" };
  if (props) document.props = props;
  return document;
}
