// Fetches what damage/line-ends.ts needs to judge a file that is read a page at a time.

import type { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import { CR } from "../../format/bytes/byte-arrays.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import type { Container } from "../container.js";
import { callsForCr, lineEndsBehind, lostCrs } from "../line-ends.js";
import { readRange, type ByteSource } from "../sources.js";
import type { PageCache } from "./page-cache.js";
import { PagedDecoder } from "./paged-decoder.js";

/** A damaged file up to this size is read whole, to find the cause as `readDocument` would. */
const MAX_DIAGNOSED_BYTES = 16 * 1024 * 1024;

/**
 * Throws if each CR of a classic file became LF. Call it when the nodes have all been read, or
 * have ended in `fault`. A sound file is nearly always cleared by its first page.
 */
export async function checkPagedLineEnds(
  source: ByteSource,
  container: Container,
  pages: PageCache,
  limits: Required<Limits>,
  fault?: TiogaError,
): Promise<void> {
  if (fault) await blameLineEnds(fault, source, limits);
  if (fault && !isDamage(fault)) return;
  const pass = new PagedDecoder(container, pages, limits);
  const needsCr = await pass.run(callsForCr).catch((error: unknown) => {
    if (!fault) throw error;
  });
  if (!needsCr || (await pages.page("data", 0)).includes(CR) || (await hasCr(source))) return;
  const cause = await pass.run((decoder) => lostCrs(decoder, fault));
  if (cause) throw cause;
}

/** Throws if the change of each CR to LF explains a fault in a file of ordinary size. */
export async function blameLineEnds(
  fault: TiogaError,
  source: ByteSource,
  limits: Required<Limits>,
): Promise<void> {
  if (!isDamage(fault) || source.size > MAX_DIAGNOSED_BYTES || (await hasCr(source))) return;
  const bytes = await readRange(source, { from: 0, to: source.size });
  const cause = lineEndsBehind(fault, bytes, limits);
  if (cause) throw cause;
}

function isDamage({ code }: TiogaError): boolean {
  return code.startsWith("BAD_");
}

/** From the end, since among the ops a CR is common. */
async function hasCr(source: ByteSource): Promise<boolean> {
  for (let to = source.size; to > 0; to -= PAGE_SIZE) {
    const bytes = await readRange(source, { from: Math.max(to - PAGE_SIZE, 0), to });
    if (bytes.includes(CR)) return true;
  }
  return false;
}
