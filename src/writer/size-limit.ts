import { NodeFault } from "../document/validity.js";
import { MAX_VARINT } from "../format/bytes/byte-buffer.js";

/** An op states a length in at most four bytes. */
export function checkSize(field: string, bytes: number): number {
  if (bytes <= MAX_VARINT) return bytes;
  throw new NodeFault(`${field} takes ${bytes} bytes, and the most is ${MAX_VARINT}`);
}
