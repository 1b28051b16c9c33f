// Logs, taken apart and read in every way.

import { readHeader } from "../../src/format/log-header.js";
import { openDocument, readDocument, readNodes, writeDocument } from "../../src/index.js";
import { flatten } from "./notation.js";

/** By default with one node in each segment, and then a closing one. */
export const logOf = (root, segmentBytes = 1, props?) =>
  writeDocument({ root, props }, { log: { segmentBytes } });

export function headsOf(log) {
  const headers = [];
  for (let at = 0; at < log.length; at = headers.at(-1).end) headers.push(readHeader(log, at));
  return headers;
}

/** All in one buffer, which is spoiled when the next chunk is asked for. */
export function* chunksOf(bytes, size) {
  const buffer = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size) {
    const chunk = bytes.subarray(at, at + size);
    buffer.fill(0x55).set(chunk);
    yield buffer.subarray(0, chunk.length);
  }
}

export const READERS = {
  readDocument: (bytes, options) => flatten(readDocument(bytes, options).root),
  readNodes: (bytes, options) => readNodes(chunksOf(bytes, 97), options),
  openDocument: async (bytes, options) => (await openDocument(bytes, options)).nodes(),
};

/** The entries that a reader gives, and the error, if any, that it ends with. */
export async function outcome(read, bytes, options?) {
  const entries = [];
  try {
    for await (const entry of await read(bytes, options)) entries.push(entry);
  } catch (error) {
    return { entries, error };
  }
  return { entries, error: undefined };
}
