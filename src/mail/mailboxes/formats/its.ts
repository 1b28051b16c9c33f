// ITS and Tymshare end each message with one control character.
/* eslint-disable no-control-regex */

import type { ChunkReader } from "../chunk-reader.js";
import { copyUntil, type Format, startsHeader, withoutFiller } from "../format.js";
import { isAtDatedMessage, startsMessage } from "../from-lines.js";
import { readStamp, readTenexLeader } from "../leaders.js";
import type { MessageBuilder } from "../message-builder.js";

export const ITS_MARK = /\x1f/;
const TYMSHARE_MARK = /^\x04/m;
const TIDY_FIELD = /^[A-Z][\w-]{1,40}:\s/;
const BABYL_STATUS = /^\x1f\f[\r\n]+\d+,/;
// Some tapes left a last word of 36 bits after the padding, which is up to five characters.
const LAST_WORD = /^\0[^\0\r\n]{1,5}\0*$/;
const JOINED_LAST_WORD = /^\0[^\0\r\n]{1,5}?(?=\0*(?:\xef\xbb\xbf)?From )/;
const FILLER_BEFORE_NUL = /^[\0\r\n]{1,128}(?=\0)/;

export const its: Format = {
  name: "its",
  closer: ITS_MARK,
  read: (input, message) => copyThrough(input, message, ITS_MARK),
};

export const tymshare: Format = {
  name: "tymshare",
  closer: TYMSHARE_MARK,
  read: (input, message) => copyThrough(input, message, TYMSHARE_MARK),
};

/**
 * Moves the input into the message up to its end mark, and drops that. The last message of a file
 * may lack the mark, so an mbox that follows with no mark in sight ends it too.
 */
export async function copyThrough(
  input: ChunkReader,
  message: MessageBuilder,
  closer: RegExp,
): Promise<void> {
  let mayLackMark = message.settings.startsFile !== undefined;
  const isFound = await copyUntil(input, message, {
    mark: closer === ITS_MARK ? /\x1f|From / : /\x04|From /,
    async confirm() {
      // In mid-line 1F may be text, as it is a key in Emacs.
      if (input.text[0] === "\x1f") return message.endsLine || precedesMessage(input);
      if (input.text[0] === "\x04") return message.endsLine;
      if (!mayLackMark || !(await isAtDatedMessage(input, message))) return false;
      return (mayLackMark = !closer.test(await input.peekPast(closer)));
    },
  });
  if (!isFound || input.text[0] === "F") return;
  input.take(1);
  await input.skip(FILLER_BEFORE_NUL);
  const rest = await input.peek();
  input.take((LAST_WORD.exec(rest) ?? JOINED_LAST_WORD.exec(rest))?.[0].length ?? 0);
}

/** Whether a message, or nothing, follows the mark that is next in the input. */
export async function precedesMessage(input: ChunkReader): Promise<boolean> {
  return closesMessage(await input.peek());
}

/** The same for the mark that starts a text. */
export function closesMessage(text: string): boolean {
  const rest = withoutFiller(text.slice(1));
  if (rest === "" || TIDY_FIELD.test(rest) || BABYL_STATUS.test(text)) return true;
  return startsHeader(rest) || startsMessage(rest) || !!(readStamp(rest) ?? readTenexLeader(rest));
}
