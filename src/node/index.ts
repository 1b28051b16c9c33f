/**
 * Files on disk as sinks and sources.
 *
 * @module tioga-io/node
 */
export { fileSink, type FileSinkOptions } from "./file-sink.js";
export { fileSource, type FileSourceOptions } from "./file-source.js";
export { streamSource, type StreamSourceOptions } from "./stream-source.js";
