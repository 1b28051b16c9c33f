import { TiogaError } from "../../document/error.js";
import { sealOf, type Head } from "../../format/log-header.js";
import { containerOf, type Container } from "../../reader/container.js";
import { kindOfFile } from "../../reader/file-kind.js";
import { pageFaults } from "../../reader/verify-pages.js";

/** A segment whose checksums all hold. The container's ranges count from the start of `body`. */
export interface Segment {
  head: Head;
  body: Uint8Array;
  container: Container;
}

/** The segment, or why `body` is not the one that `head` was written for. */
export function checkSegment(head: Head, body: Uint8Array): Segment | TiogaError {
  try {
    if (kindOfFile(body) !== "tioga") {
      const message = "It does not end with its trailer";
      throw new TiogaError("BAD_TRAILER", message, { offset: body.length });
    }
    const container = containerOf(body);
    if (!container.symbols || sealOf(body) !== head.seal) {
      throw new TiogaError("BAD_CHECKSUM", "Its body does not have the seal that its head states");
    }
    const [fault] = pageFaults(body, container);
    if (fault) throw fault;
    return { head, body, container };
  } catch (error) {
    if (error instanceof TiogaError) return inSegment(head, error);
    throw error;
  }
}

/** A fault in a body, with its offset counted from the start of the log. */
export function inSegment(
  head: Head,
  { code, message, offset = 0, cause }: TiogaError,
): TiogaError {
  return new TiogaError(code, `In the segment at byte ${head.offset}: ${message}`, {
    offset: head.bodyAt + offset,
    cause,
  });
}

export function orThrow<Sound>(found: Sound | TiogaError): Sound {
  if (found instanceof TiogaError) throw found;
  return found;
}

export function badSegment(offset: number, what: string): TiogaError {
  return new TiogaError("BAD_HEADER", `The segment at byte ${offset} ${what}`, { offset });
}
