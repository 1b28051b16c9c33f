/** How Laurel marked a message. */
export interface LaurelFlags {
  /** Whether the message was marked for deletion. */
  deleted: boolean;
  /** Whether it had been displayed. */
  seen: boolean;
  /** The character shown beside it in the table of contents; a space for none. */
  mark: string;
}

/** What leads each message of a Laurel file. */
export interface Stamp {
  /** The stated size of the message, with its stamp. */
  messageLength: number;
  /** The size of the stamp as found. */
  length: number;
  flags: LaurelFlags;
}

/** The tests below look no further than this into their text. */
export const SEPARATOR_LOOKAHEAD = 512;

// Laurel wrote five digits; longer messages need more.
const STAMP = /^\*start\*(?:\r\n?|\n)(\d{5,8}) \d{5,8} ([DU])([SU])([^\r\n]?)(?:\r\n?|\n)/;

// `From :` is a field, in the obsolete syntax.
const FROM_LINE = /^From (?![ \t]*:)([^\r\n]*)(?:\r\n?|\n|$)/;
const CTIME = /\b(?:Sun|Mon|Tue|Wed|Thu|Fri|Sat) [A-Z][a-z]{2} [ \d]?\d [ \d]?\d:\d\d/;
const ANY_FIELD = /^[!-9;-~]+[ \t]*:/;
const COMMON_FIELD =
  /^(?:return-path|received|delivered-to|from|to|date|subject|message-id|mime-version|x-[\w-]+):/i;

/** The Laurel stamp that starts `text`, if one does. */
export function readStamp(text: string): Stamp | undefined {
  const match = STAMP.exec(text);
  if (!match) return undefined;
  const flags = { deleted: match[2] === "D", seen: match[3] === "S", mark: match[4] || " " };
  return { messageLength: Number(match[1]), length: match[0].length, flags };
}

/** The mbox `From ` line that starts `text`, if one does: what follows that word, and its size. */
export function readFromLine(text: string): { envelope: string; length: number } | undefined {
  const match = FROM_LINE.exec(text);
  return match ? { envelope: match[1].trim(), length: match[0].length } : undefined;
}

/** Whether `text` starts a message of an mbox, rather than a sentence that nobody escaped. */
export function startsMboxMessage(text: string): boolean {
  const line = readFromLine(text);
  if (!line) return false;
  const field = line.envelope.includes(" ") ? COMMON_FIELD : ANY_FIELD;
  return CTIME.test(line.envelope) || field.test(text.slice(line.length));
}
