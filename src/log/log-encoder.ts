// The log encoder cuts a document into segments, and links their headers. It does no I/O.

import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { checkDocumentFields, NodeFault } from "../document/validity.js";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import type { FileProps } from "../format/file-props.js";
import {
  headerLength,
  MAX_LOG_DEPTH,
  propsLink,
  sealOf,
  writeHeader,
  type SegmentHeader,
  type Link,
} from "../format/log-header.js";
import { CONTROL_MARK_LENGTH, readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import type { WriteResult } from "../writer/framing.js";
import { NodeEncoder, writeTree, type NodeWriter } from "../writer/node-encoder.js";
import { finishFile } from "../writer/whole-file.js";

export const DEFAULT_SEGMENT_BYTES = 64 * 1024;

/** A whole document as a closed log. */
export function encodeLog(
  document: TiogaDocument,
  segmentBytes = DEFAULT_SEGMENT_BYTES,
): Uint8Array<ArrayBuffer> {
  checkDocumentFields(document);
  const segments: Uint8Array[] = [];
  const encoder = new LogEncoder(segmentBytes, (segment) => segments.push(segment));
  encoder.startTree(document.root);
  encoder.close(document.props);
  return concatBytes(segments);
}

/** What a writer must know of a log to add to it. */
export interface LogState {
  /** The headers reached by following jump links back from the last one, oldest first. */
  jumps: readonly SegmentHeader[];
  /** How many children the root has. */
  children: number;
  /** The file properties that count so far. */
  props: FileProps | undefined;
}

/** A segment that can still take nodes, or give some back. */
interface Draft {
  encoder: NodeEncoder;
  path: number[];
}

/** A segment whose body is written, behind room for its header. */
interface Body {
  bytes: Uint8Array<ArrayBuffer>;
  path: readonly number[];
}

export class LogEncoder implements NodeWriter {
  /** As in `LogState`. */
  private readonly jumps: SegmentHeader[];
  readonly childCounts: number[];
  private draft: Draft | undefined;
  private readonly spareEncoders: NodeEncoder[] = [];
  /** The draft that the tree in hand started in. It is not finished until that tree is accepted. */
  private firstDraft: Draft | undefined;
  /** The other segments that the tree has filled. */
  private filled: Body[] = [];

  /** With `state` the root is open from the start. Otherwise it is the first tree. */
  constructor(
    private readonly segmentBytes: number,
    private readonly emit: (segment: Uint8Array<ArrayBuffer>) => void,
    private readonly state?: LogState,
    /** A new log keeps it in its first header, where a link would be. */
    private readonly id = 0,
  ) {
    this.jumps = [...(state?.jumps ?? [])];
    this.childCounts = state ? [state.children] : [];
  }

  /** The number of open nodes. */
  get depth(): number {
    return this.childCounts.length;
  }

  /** Writes a node and all under it, and leaves the node open. A refused tree leaves no trace. */
  startTree(top: TiogaNode): void {
    const { childCounts, depth } = this;
    const siblings = depth > 0 ? childCounts[depth - 1] : 0;
    const draft = (this.firstDraft = this.draft);
    const undo = draft?.encoder.mark();
    try {
      writeTree(this, top);
    } catch (error) {
      childCounts.length = depth;
      if (depth > 0) childCounts[depth - 1] = siblings;
      undo?.();
      this.draft = draft;
      this.filled = [];
      throw error;
    }
    if (draft && draft !== this.draft) this.send(this.finish(draft));
    if (this.filled.length > 0) for (const segment of this.filled.splice(0)) this.send(segment);
  }

  endNode(): void {
    this.childCounts.pop();
    this.draft?.encoder.endNode();
  }

  /** Ends the segment in hand, if there is one. */
  cut(): void {
    const { draft } = this;
    this.draft = undefined;
    if (draft) this.send(this.finish(draft));
  }

  /** Writes the closing segment. Given no properties, it carries on the earlier ones. */
  close(props: FileProps | undefined = this.state?.props): WriteResult {
    const draft = this.draft ?? this.newDraft([this.childCounts[0]]);
    this.draft = undefined;
    this.send(this.finish(draft, props), true);
    const { dataTotal, end } = this.jumps.at(-1)!;
    return { dataLength: dataTotal, fileLength: end };
  }

  /** Only for `writeTree`, within `startTree`. */
  startNode(node: TiogaNode): TiogaNode[] | undefined {
    const { childCounts, depth } = this;
    if (depth > 0) childCounts[depth - 1]++;
    if (depth > MAX_LOG_DEPTH) {
      throw new NodeFault(`it is over ${MAX_LOG_DEPTH} levels deep, which is the most in a log`);
    }
    const draft = (this.draft ??= this.newDraft(childCounts.map((count) => count - 1)));
    const children = draft.encoder.startNode(node);
    childCounts.push(0);
    const { data, control } = draft.encoder.buffers;
    if (data.length + control.length > this.segmentBytes) {
      if (draft !== this.firstDraft) this.filled.push(this.finish(draft));
      this.draft = undefined;
    }
    return children;
  }

  private newDraft(path: number[]): Draft {
    const encoder = this.spareEncoders.pop() ?? new NodeEncoder("tioga2");
    // An empty placeholder for each open ancestor makes the segment a whole document.
    while (encoder.depth < path.length) encoder.startNode({ text: "" });
    return { encoder, path };
  }

  private finish({ encoder, path }: Draft, props?: FileProps): Body {
    const bytes = finishFile(encoder, props, headerLength(path.length));
    this.spareEncoders.push(encoder);
    return { bytes, path };
  }

  /** Fills in the header, which makes the segment the log's next. */
  private send({ bytes, path }: Body, closes = false): void {
    const last = this.jumps.at(-1);
    const body = bytes.subarray(headerLength(path.length));
    const trailer = readTrailer(body, body.length - TRAILER_LENGTH)!;
    // Each placeholder has an LF in the data, and no more.
    const data = trailer.dataLength - Number(trailer.padded) - path.length;
    const header = writeHeader(bytes, {
      closes,
      offset: last?.end ?? 0,
      number: last ? last.number + 1 : 0,
      bodyLength: body.length,
      seal: sealOf(body),
      dataTotal: (last?.dataTotal ?? 0) + data,
      controlTotal: (last?.controlTotal ?? 0) + trailer.props - CONTROL_MARK_LENGTH,
      previous: linkTo(last),
      jump: linkTo(this.takeJump()),
      props: last ? propsLink(last) : { offset: 0, crc: this.id },
      path,
    });
    this.jumps.push(header);
    this.emit(bytes);
  }

  /** Skew binary: two jumps of one length, and the step to them, make the next longer jump. */
  private takeJump(): SegmentHeader | undefined {
    const { jumps } = this;
    const [far, middle, near] = jumps.slice(-3);
    if (near && near.number - middle.number === middle.number - far.number) jumps.length -= 2;
    return jumps.at(-1);
  }
}

/** A header that held the one before would keep them all in memory. */
function linkTo({ offset, crc }: Link = { offset: 0, crc: 0 }): Link {
  return { offset, crc };
}
