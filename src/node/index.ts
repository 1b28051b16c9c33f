/**
 * Loading and saving documents, files as sinks and sources, and logs that grow there.
 *
 * @module tioga-io/node
 */
export { appendDocument, type AppendOptions } from "./log/append-document.js";
export { followNodes, type FollowedNodes, type FollowOptions } from "./log/follow-nodes.js";
export { loadDocument, saveDocument, type SaveOptions } from "./documents.js";
export { fileSink, type FileSinkOptions } from "./file-sink.js";
export { fileSource, type FileSourceOptions } from "./file-source.js";
export { streamSource, type StreamSourceOptions } from "./stream-source.js";
