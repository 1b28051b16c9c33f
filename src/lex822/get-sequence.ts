import { TiogaError } from "../document/error.js";
import type { CharStream } from "./char-stream.js";

/** What `getSequence` should do with one character. */
export interface CharVerdict {
  /** Stop at this character. Default false. */
  quit?: boolean;
  /** Keep this character. Default true. */
  include?: boolean;
}

/** Judges one character. Returning nothing keeps it and reads on. */
export type CharProc = (char: string) => CharVerdict | undefined | void;

/**
 * Reads until the end or until `charProc` says `quit`, and returns the characters for which it
 * said `include`. A quitting character that is not included stays in the stream.
 *
 * @throws `END_OF_STREAM` if the stream ends before anything was included.
 */
export function getSequence(stream: CharStream, charProc: CharProc): string {
  let sequence = "";
  for (;;) {
    const offset = stream.tell();
    const char = stream.get();
    if (char === undefined) {
      if (sequence !== "") return sequence;
      const message = "The stream ended before any character was included";
      throw new TiogaError("END_OF_STREAM", message, { offset });
    }
    const { quit = false, include = true } = charProc(char) ?? {};
    if (include) sequence += char;
    else if (quit) stream.seek(offset);
    if (quit) return sequence;
  }
}
