// How each format stores messages. All strings have one character for each byte.
/* eslint-disable no-control-regex */

import type { MailboxFormat } from "../../mail/mailboxes/message.js";

interface Framing {
  /** What the format cannot hold in a message, since it would be taken for a separator. */
  barred?: RegExp;
  holdsOne?: true;
  /** What stands before the first message. */
  opening?: (newline: string) => string;
  /** The message as a reader gets it back, if that is not as it was given. */
  escape?: (message: string) => string;
  /** `variant` is a small number that chooses among flags and optional parts. */
  frame: (message: string, newline: string, variant: number) => string;
}

export const FROM_LINE = "From ann@example.org Tue Apr  5 11:41:00 1983";
export const MMDF_DELIMITER = "\x01\x01\x01\x01";
const STAMP_LENGTH = 24;
// First on a line, or before what may be a header or the end.
const ITS_MARK = /^\x1f|\x1f(?! is )/m;

export const FRAMINGS: Record<MailboxFormat, Framing> = {
  mbox: {
    barred: /[^>\r\n]From ann@/,
    escape: (message) => message.replace(/^>*From /gm, ">$&"),
    frame: (message, newline, variant) =>
      FROM_LINE + newline.repeat(variant % 4 === 3 ? 2 : 1) + message + newline,
  },
  laurel: { frame: (message, _, variant) => stamp(message.length, variant) + message },
  its: {
    barred: ITS_MARK,
    frame: (message, newline, variant) => `${message}\x1f${newline.repeat(variant % 2)}`,
  },
  tymshare: { barred: /^\x04|\x1f(?! is |[\r\n\f])/m, frame: (message) => `${message}\x04` },
  babyl: {
    barred: ITS_MARK,
    opening: (newline) => `BABYL OPTIONS:${newline}Version: 5${newline}\x1f`,
    frame: babylMessage,
  },
  tenex: {
    frame: (message, newline, variant) =>
      tenexLeader(message.replace(/\r\n?|\n/g, "..").length, variant) + newline + message,
  },
  mmdf: {
    barred: /(?:^|\0)\x01{4}/m,
    frame: (message, newline) => MMDF_DELIMITER + newline + message + MMDF_DELIMITER + newline,
  },
  emlx: {
    holdsOne: true,
    frame: (message, _, variant) => `${message.length}\n${message}${plist(variant).join("\n")}\n`,
  },
  message: { barred: /^\x04|\x1f|(?<!>)From ann@/m, holdsOne: true, frame: (message) => message },
};

export function stamp(length: number, variant: number): string {
  const flags = (variant & 2 ? "D" : "U") + (variant & 1 ? "S" : "U");
  return `*start*\r${String(length + STAMP_LENGTH).padStart(5, "0")} 00024 ${flags} \r`;
}

export function tenexLeader(length: number, flags: number): string {
  return ` 5-Apr-83 11:41:35-PST,${length};${flags.toString(8).padStart(12, "0")}`;
}

export function plist(flags: number): string[] {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<plist version="1.0"><dict><key>flags</key><integer>${flags}</integer></dict></plist>`,
  ];
}

/** Once a message has been shown, its header stands twice. */
function babylMessage(message: string, newline: string, variant: number): string {
  const marker = `*** EOOH ***${newline}`;
  const blank = message.indexOf(newline + newline);
  const isShown = variant % 2 === 1 && blank >= 0 && message.startsWith("From:");
  const header = isShown ? message.slice(0, blank + 2 * newline.length) : "";
  const status = isShown ? "1, answered,," : "0, unseen,,";
  return `\f${newline}${status}${newline}${header}${marker}${message}\x1f`;
}
