// ITS and Tymshare end each message with one control character.
/* eslint-disable no-control-regex */

import type { ChunkReader } from "../chunk-reader.js";
import { copyUntil, type Format, type Separator, startsHeader, withoutFiller } from "../format.js";
import type { MessageBuilder } from "../message-builder.js";

const TIDY_FIELD = /^[A-Z][\w-]{1,40}:\s/;
const BABYL_STATUS = /^\x1f\f[\r\n]+\d+,/;
// Some tapes left a last word of 36 bits after the padding, which is up to five characters.
const LAST_WORD = /^\0[^\0\r\n]{1,5}\0*$/;
const FILLER_BEFORE_NUL = /^[\0\r\n]{1,128}(?=\0)/;

/** In mid-line the mark may be text, as it is a key in Emacs. */
export const ITS_END: Separator = {
  mark: /\x1f/,
  confirm: (input, { endsLine }) => endsLine || precedesMessage(input),
};

const TYMSHARE_END: Separator = { mark: /^\x04/m, confirm: (_, { endsLine }) => endsLine };

export const its: Format = {
  name: "its",
  read: (input, message) => copyThrough(input, message, ITS_END),
};

export const tymshare: Format = {
  name: "tymshare",
  read: (input, message) => copyThrough(input, message, TYMSHARE_END),
};

/** Moves the input into the message up to its end mark, and drops that. */
export async function copyThrough(
  input: ChunkReader,
  message: MessageBuilder,
  end: Separator,
): Promise<void> {
  if (!(await copyUntil(input, message, end))) return;
  input.take(1);
  await input.skip(FILLER_BEFORE_NUL);
  const rest = await input.peek();
  if (LAST_WORD.test(rest)) input.take(rest.length);
}

/** Whether a header, or nothing, follows the mark that is next in the input. */
export async function precedesMessage(input: ChunkReader): Promise<boolean> {
  const text = await input.peek();
  const rest = withoutFiller(text.slice(1));
  return rest === "" || TIDY_FIELD.test(rest) || startsHeader(rest) || BABYL_STATUS.test(text);
}
