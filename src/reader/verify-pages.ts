// Checks the pages of a tioga2 file against the checksums in its symbol table.

import { TiogaError } from "../document/error.js";
import type { Range } from "../document/node.js";
import { crc32, crc32Of, pageCount, pageRange } from "../format/bytes/checksums.js";
import type { Container } from "./container.js";

/** The three stretches of a file that hold what was written to a channel. */
export type PartName = "data" | "comments" | "control";

/** The fault in a page, if it has a checksum and fails it. */
export function pageFault(
  container: Container,
  part: PartName,
  page: number,
  bytes: Uint8Array,
): TiogaError | undefined {
  const sum = container.symbols?.sums[part === "data" ? page : pageCount(container.data) + page];
  if (sum === undefined || sum === crc32(bytes)) return undefined;
  return badChecksum(part, pageRange(container[part], page));
}

/** Every failed checksum of a file in memory. */
export function pageFaults(bytes: Uint8Array, { data, control, symbols }: Container): TiogaError[] {
  const faults: TiogaError[] = [];
  if (symbols === undefined) return faults;
  const dataPages = pageCount(data);
  for (let page = 0; page < symbols.sums.length; page++) {
    const isData = page < dataPages;
    const range = isData ? pageRange(data, page) : pageRange(control, page - dataPages);
    if (crc32Of(bytes, range.from, range.to) === symbols.sums[page]) continue;
    faults.push(badChecksum(isData ? "data" : "control", range));
  }
  return faults;
}

function badChecksum(part: PartName, { from, to }: Range): TiogaError {
  const message = `Bytes ${from} to ${to - 1}, in the ${part} part, do not match their checksum`;
  return new TiogaError("BAD_CHECKSUM", message, { offset: from });
}
