import { TiogaError } from "../document/error.js";
import type { CharStream } from "./char-stream.js";
import { TextBuilder } from "../document/text-builder.js";

/** What `getSequence` should do with one character. */
export interface CharVerdict {
  /** Stop at this character. Default false. */
  quit?: boolean | undefined;
  /** Keep this character. Default true. */
  include?: boolean | undefined;
}

/** Judges one character. Returning nothing keeps it and reads on. */
export type CharProc = (char: string) => CharVerdict | undefined | void;

/**
 * Reads until the end or until `charProc` says `quit`, and returns the characters for which it
 * said `include`. A quitting character is included too, unless it says otherwise: then that
 * character stays in the stream.
 *
 * @throws `END_OF_STREAM` if the stream ends before anything was included.
 */
export function getSequence(stream: CharStream, charProc: CharProc): string {
  const included = new TextBuilder(stream);
  for (;;) {
    const from = stream.tell();
    const char = stream.get();
    if (char === undefined) {
      const sequence = included.finish();
      if (sequence !== "") return sequence;
      const message = "The stream ended before any character was included";
      throw new TiogaError("END_OF_STREAM", message, { offset: from });
    }
    const to = stream.tell();
    const { quit = false, include = true } = charProc(char) ?? {};
    if (include) included.keep(from, to);
    else if (quit) stream.seek(from);
    if (quit) return included.finish();
  }
}
