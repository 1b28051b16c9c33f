// The lines that mailboxes put before a message. A message that is saved alone often keeps its own.

import { trimBlanks } from "../lines.js";
import { tenexNotes, type MessageNotes } from "./message.js";

interface FromLine {
  /** Its size, with its newline. */
  length: number;
  /** What follows the word `From`. */
  envelope: string;
  isDated: boolean;
}

/** A line that states the length of its message. */
export interface Leader {
  /** Its own size, with its newline. */
  length: number;
  /** The size that it states for what follows it. */
  stated: number;
  notes: MessageNotes;
}

// `From :` is a field, in the obsolete syntax.
const FROM_LINE = /^From (?![ \t]*:)([^\r\n]*)(?:\r{0,2}\n|\r|$)/;
// The date ends the line, or nearly: `Tue Apr  5 11:41:35 PST 1983`, `5 Apr 1983 11:41 -0800`.
const ENVELOPE_DATE =
  /(?:\d:\d\d(?: +[\w+-]+){0,2} +\d{4}|\d{4},? +\d\d?:\d\d(?::\d\d)?)(?: +[\w+-]+)?(?: remote from \S+)?$/;
// Laurel wrote five digits; longer messages need more.
const STAMP = /^\*start\*(?:\r\n?|\n)(\d{5,8}) (\d{5,8}) ([DU])([SU])([^\r\n]?)(?:\r\n?|\n)/;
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
export function readStamp(text: string): Leader | undefined {
  const match = STAMP.exec(text);
  if (!match) return undefined;
  const laurel = { deleted: match[3] === "D", seen: match[4] === "S", mark: match[5] || " " };
  const stated = Number(match[1]) - Number(match[2]);
  const flags = (["seen", "deleted"] as const).filter((flag) => laurel[flag]);
  return { length: match[0].length, stated, notes: { laurel, flags } };
}

/** The leader of TENEX or TOPS-20 that starts `text`, if one does. */
export function readTenexLeader(text: string): Leader | undefined {
  const match = TENEX_LEADER.exec(text);
  if (!match) return undefined;
  const notes = { envelope: match[1], ...tenexNotes(match[3]) };
  return { length: match[0].length, stated: Number(match[2]), notes };
}
