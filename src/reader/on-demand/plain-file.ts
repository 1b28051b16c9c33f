/* eslint-disable @typescript-eslint/require-await -- all is in memory, behind an async interface */

import { TiogaError } from "../../document/error.js";
import type { TiogaNode } from "../../document/node.js";
import { nodeAt } from "../../document/path.js";
import { asyncDispose } from "../../document/streaming/dispose.js";
import { copyProps } from "../../document/property.js";
import { walk } from "../../document/walk.js";
import type { DocumentFile } from "./document-file.js";

/** A text file, which has been read whole, as an open document. */
export function plainFile(bytes: Uint8Array, root: TiogaNode, signal?: AbortSignal): DocumentFile {
  let closed = false;
  const checkOpen = (): void => {
    signal?.throwIfAborted();
    if (closed) throw new TiogaError("CLOSED", "The document has been closed");
  };
  return {
    dialect: "plain",
    size: bytes.length,
    parts: { data: bytes.length, comments: 0, control: 0, props: 0, symbolTable: 0 },
    async *nodes() {
      checkOpen();
      for (const { node, depth } of walk(root)) {
        const { text, props } = node;
        yield { node: props ? { text, props: copyProps(props) } : { text }, depth };
        signal?.throwIfAborted();
      }
    },
    async nodeAt(path) {
      checkOpen();
      return structuredClone(nodeAt(root, path));
    },
    async *text() {
      checkOpen();
      for (const { text } of root.children ?? []) yield text;
    },
    async *bytes(part) {
      checkOpen();
      if (part === "data") yield bytes.slice();
    },
    async close() {
      closed = true;
    },
    async [asyncDispose]() {
      closed = true;
    },
  };
}
