// A file cut short inside its data part is all text, so only its length can tell against it.

import { TiogaError } from "../document/error.js";
import { DEFAULT_LIMITS, limitExceeded } from "../document/limits.js";
import { PAGE_SIZE } from "../format/bytes/checksums.js";
import { readRange, type ByteSource } from "./sources.js";

/** Text has no byte below this one. */
const TAB = 9;

/** Why a file with no trailer, longer than one text may be, is not read. */
export async function whyNotText(source: ByteSource, maxValueBytes: number): Promise<TiogaError> {
  const { size } = source;
  const ending = await readRange(source, { from: Math.max(size - PAGE_SIZE, 0), to: size });
  const isText = ending.every((byte) => byte >= TAB);
  if (isText && size <= DEFAULT_LIMITS.maxBytes) {
    const { code, message, offset } = limitExceeded("maxValueBytes", maxValueBytes, maxValueBytes);
    const cause = "it has no trailer, so it is one long text, or a Tioga file cut short";
    return new TiogaError(code, `${message}: ${cause}`, { offset });
  }
  const message = `The file is ${isText ? "too long to be" : "not"} text and has no trailer: it is cut short, or not a Tioga file`;
  return new TiogaError("TRUNCATED", message, { offset: size });
}
