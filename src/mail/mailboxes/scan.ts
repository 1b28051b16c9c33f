// Moving through a mail file from one message to the next.
import type { ChunkReader } from "./chunk-reader.js";
import { skipFiller } from "../field-lines.js";
import type { MessageBuilder } from "./message.js";
import { SEPARATOR_LOOKAHEAD } from "./separators.js";

/** How a kind of file marks the start of a message: by a word, and by a closer look. */
export interface Separator {
  /** Matches the byte before the word. */
  candidate: RegExp;
  confirm: (text: string) => unknown;
}

const LONGEST_CANDIDATE = 8;

export async function skipLeadingFiller(input: ChunkReader): Promise<void> {
  do await input.fill(SEPARATOR_LOOKAHEAD);
  while (input.take(skipFiller(input.text, 0)) !== "");
}

/** Moves at least one byte into the message, stopping at the next separator or at the end. */
export async function copyToSeparator(
  input: ChunkReader,
  message: MessageBuilder,
  { candidate, confirm }: Separator,
): Promise<void> {
  for (;;) {
    const before = input.text.search(candidate);
    if (before >= 0) {
      message.add(input.take(before + 1));
      await input.fill(SEPARATOR_LOOKAHEAD);
      if (confirm(input.text.slice(0, SEPARATOR_LOOKAHEAD))) return;
    } else {
      // The last few bytes may be the first of a separator.
      message.add(input.take(Math.max(0, input.text.length - LONGEST_CANDIDATE)));
      if (await input.fill(input.text.length + 1)) continue;
      return message.add(input.take(input.text.length));
    }
  }
}
