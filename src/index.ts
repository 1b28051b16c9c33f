/**
 * Reading and writing Tioga documents. Runs in Node and in browsers.
 *
 * @module tioga-io
 */

export { Rope, RopeBuilder } from "./rope/rope.js";

export { buildTree, type NodeEntries } from "./document/streaming/entries.js";
export { TiogaError, type TiogaErrorCode, type TiogaErrorDetails } from "./document/error.js";
export { applyChanges, type Change } from "./document/edit/changes.js";
export { replaceRange, replaceText, type Replacer } from "./document/edit/replace.js";
export { setLooks, setProp } from "./document/edit/restyle.js";
export {
  sliceNode,
  spans,
  styledText,
  textBetween,
  type NodeSpan,
  type Position,
  type Span,
} from "./document/edit/spans.js";
export { insertNode, joinNodes, moveNode, removeNode, splitNode } from "./document/edit/tree.js";
export type { Limits } from "./document/limits.js";
export {
  getProp,
  type CharPropsRun,
  type Dialect,
  type Property,
  type Run,
  type TiogaDocument,
  type TiogaNode,
} from "./document/node.js";
export { nodeAt, type NodePath } from "./document/path.js";
export { mapNodes } from "./document/streaming/map-nodes.js";
export { walk, type NodeEntry, type WalkEntry } from "./document/tree.js";

export type { Channel } from "./writer/channel.js";
export { DocumentWriter, type DocumentWriterOptions } from "./io/document-writer.js";
export { documentStream, writeNodes, type WriteNodesOptions } from "./io/write-nodes.js";
export {
  FileWriter,
  type CloseOptions,
  type FileWriterOptions,
  type WriterOptions,
} from "./writer/file-writer.js";
export type { WriteResult } from "./writer/framing.js";
export { ropeSink, type RopeSink, type Scratch, type Sink } from "./writer/sink.js";
export { streamSink, type NodeWritable, type StreamSinkOptions } from "./writer/stream-sink.js";
export { writeDocument, type WriteOptions } from "./io/write-document.js";
export type { LogOptions } from "./log/log-output.js";

export { type ByteSource, type DocumentInput } from "./reader/sources.js";
export type { PlainTextOptions } from "./reader/plain-text.js";
export { readDocument, type ReadOptions } from "./io/read-document.js";
export { checkDocument, type Problem } from "./repair/check.js";
export type {
  ByteRange,
  DocumentFile,
  NodesOptions,
  PartSizes,
} from "./reader/on-demand/document-file.js";
export { inspectDocument, type Annotation } from "./repair/inspect.js";
export { openDocument, type OpenOptions } from "./io/open-document.js";
export { readNodes, type NodeStream, type ReadNodesOptions } from "./io/read-nodes.js";
export type { Chunks } from "./log/reading/chunk-source.js";
export { recoverDocument, type RecoverOptions, type Recovery } from "./repair/recover.js";
export { urlSource, type UrlSourceOptions } from "./reader/url-source.js";
export type { PartName } from "./reader/container.js";
