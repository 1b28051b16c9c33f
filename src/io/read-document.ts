// Reading a whole file, of any kind, into a tree.

import { TiogaError } from "../document/error.js";
import { resolveLimits } from "../document/limits.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { allowsText, noTrailer } from "../reader/plain-text.js";
import { readRange, toBytes, type ByteSource } from "../reader/sources.js";
import { causeOf, readOrFault, type ReadOptions } from "../repair/diagnose.js";
import type { Rope } from "../rope/rope.js";

export type { ReadOptions };

/**
 * Reads a whole file of either dialect, or a log, into a tree. With `plainText` it reads text too.
 * The tree shares no memory with `input`, but a node's text may keep alive the text around it.
 *
 * @throws {@link TiogaError} with a code, an offset and the cause, for a damaged file.
 */
export function readDocument(
  input: Uint8Array | ArrayBuffer | Rope,
  options: ReadOptions = {},
): TiogaDocument {
  const bytes = toBytes(input);
  const read = readOrFault(bytes, options);
  if (read instanceof TiogaError) throw causeOf(read, bytes, options);
  return read;
}

/** For a source that has no trailer and is no log. It is text or else damaged, and is read whole. */
export async function readWithoutTrailer(
  source: ByteSource,
  options: ReadOptions,
): Promise<{ bytes: Uint8Array; root: TiogaNode }> {
  const { size } = source;
  const { maxValueBytes } = resolveLimits(options);
  if (size > maxValueBytes) {
    if (!allowsText(options)) throw noTrailer(size);
    const message =
      "The file has no trailer, so it is cut short, or is text past the limit maxValueBytes";
    throw new TiogaError("LIMIT_EXCEEDED", message, { offset: maxValueBytes });
  }
  const bytes = await readRange(source, { from: 0, to: size });
  return { bytes, root: readDocument(bytes, options).root };
}
