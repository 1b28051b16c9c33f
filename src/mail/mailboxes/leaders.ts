// The lines that mailboxes put before a message. A message that is saved alone often keeps its own.

import { trimBlanks } from "../folding.js";

/** How Laurel marked a message. */
export interface LaurelFlags {
  /** Whether the message was marked for deletion. */
  deleted: boolean;
  /** Whether it had been displayed. */
  seen: boolean;
  /** The character shown beside it in the table of contents; a space for none. */
  mark: string;
}

interface Leader {
  /** Its size as found, with its newline. */
  length: number;
}

export interface FromLine extends Leader {
  /** What follows the word `From`. */
  envelope: string;
  isDated: boolean;
}

export interface Stamp extends Leader {
  /** The stated size of the message, with its stamp. */
  messageLength: number;
  flags: LaurelFlags;
}

export interface TenexLeader extends Leader {
  /** When the message arrived. */
  date: string;
  /** The stated size of what follows the leader. */
  messageLength: number;
  /** In octal. */
  flags: string;
}

// `From :` is a field, in the obsolete syntax.
const FROM_LINE = /^From (?![ \t]*:)([^\r\n]*)(?:\r{0,2}\n|\r|$)/;
// The date ends the line, or nearly: `Tue Apr  5 11:41:35 PST 1983`, `5 Apr 1983 11:41 -0800`.
const ENVELOPE_DATE =
  /(?:\d:\d\d(?: +[\w+-]+){0,2} +\d{4}|\d{4},? +\d\d?:\d\d(?::\d\d)?)(?: +[\w+-]+)?(?: remote from \S+)?$/;
// Laurel wrote five digits; longer messages need more.
const STAMP = /^\*start\*(?:\r\n?|\n)(\d{5,8}) \d{5,8} ([DU])([SU])([^\r\n]?)(?:\r\n?|\n)/;
const TENEX_LEADER =
  /^ ?(\d\d?(?:-[a-z]{3}-|\/ ?\d\d?\/)\d{2,4} {1,2}\d\d?:?\d\d[^,\r\n]{0,12}), ?(\d{1,10});(\d{6,12})[^\r\n]{0,20}(?:\r{0,2}\n|\r|$)/i;

/** The line of an mbox that starts `text`, or the sentence that looks like one. */
export function readFromLine(text: string): FromLine | undefined {
  const match = FROM_LINE.exec(text);
  if (!match) return undefined;
  const envelope = trimBlanks(match[1]);
  return { envelope, isDated: ENVELOPE_DATE.test(envelope.slice(-120)), length: match[0].length };
}

/** The Laurel stamp that starts `text`, if one does. */
export function readStamp(text: string): Stamp | undefined {
  const match = STAMP.exec(text);
  if (!match) return undefined;
  const flags = { deleted: match[2] === "D", seen: match[3] === "S", mark: match[4] || " " };
  return { messageLength: Number(match[1]), length: match[0].length, flags };
}

/** The leader of TENEX or TOPS-20 that starts `text`, if one does. */
export function readTenexLeader(text: string): TenexLeader | undefined {
  const match = TENEX_LEADER.exec(text);
  if (!match) return undefined;
  return {
    date: match[1],
    messageLength: Number(match[2]),
    flags: match[3],
    length: match[0].length,
  };
}
