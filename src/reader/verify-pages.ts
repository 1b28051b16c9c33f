import { TiogaError } from "../document/error.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { crc32, PAGE_SIZE, pageCount } from "../format/bytes/checksums.js";
import type { Container } from "./container.js";

/** The three stretches of a file that hold what was written to a channel. */
export type PartName = "data" | "comments" | "control";

/** The file offsets of one page of a part. */
export function pageRange(part: Range, page: number): Range {
  const from = part.from + page * PAGE_SIZE;
  return { from, to: Math.min(from + PAGE_SIZE, part.to) };
}

/** The fault in a page, if it has a checksum and fails it. */
export function pageFault(
  container: Container,
  part: PartName,
  page: number,
  bytes: Uint8Array,
): TiogaError | undefined {
  const sum = container.symbols?.sums[part === "data" ? page : pageCount(container.data) + page];
  if (sum === undefined || sum === crc32(bytes)) return undefined;
  const { from, to } = pageRange(container[part], page);
  const message = `Bytes ${from} to ${to - 1}, in the ${part} part, do not match their checksum`;
  return new TiogaError("BAD_CHECKSUM", message, { offset: from });
}

/** Every failed checksum of a file in memory. */
export function pageFaults(bytes: Uint8Array, container: Container): TiogaError[] {
  const faults: TiogaError[] = [];
  if (container.symbols === undefined) return faults;
  for (const part of ["data", "control"] as const) {
    for (let page = 0; page < pageCount(container[part]); page++) {
      const { from, to } = pageRange(container[part], page);
      const fault = pageFault(container, part, page, bytes.subarray(from, to));
      if (fault) faults.push(fault);
    }
  }
  return faults;
}
