// A message as a mailbox holds it, with what each format records about its state.

import type { MailHeaders } from "../headers.js";

/** The kinds of mail file. `message` is one message alone, as in an .eml file or a maildir. */
export type MailboxFormat =
  "mbox" | "laurel" | "its" | "tymshare" | "babyl" | "tenex" | "mmdf" | "emlx" | "message";

/** How Laurel marked a message. */
export interface LaurelFlags {
  /** Whether the message was marked for deletion. */
  deleted: boolean;
  /** Whether it had been displayed. */
  seen: boolean;
  /** The character shown beside it in the table of contents; a space for none. */
  mark: string;
}

/** What a mailbox records about a message, outside it. */
export interface MessageNotes {
  /** The rest of an mbox's `From ` line, usually a sender and a date; the date of a TENEX leader. */
  envelope?: string;
  /** In a Laurel file, the flags of the message's stamp. */
  laurel?: LaurelFlags;
  /** In a Babyl file, the labels of the status line, such as `answered`. */
  labels?: string[];
  /** The message's state, where a Laurel stamp, a Babyl status, a TENEX leader or a plist has it. */
  flags?: ("seen" | "answered" | "flagged" | "deleted" | "draft" | "forwarded")[];
  /** When the message arrived, by the plist of an .emlx file. */
  arrival?: Date;
  /** Present when the file is in UTF-16. The bytes are then UTF-8, whatever charset they state. */
  transcoded?: true;
}

/** One message of a mail file. */
export interface MailMessage extends MessageNotes {
  /** The format of the file that it came from. */
  format: MailboxFormat;
  /** The header. Its offsets are places in the file, counted from the message's `offset`. */
  headers: MailHeaders;
  /** The header and the body as stored, without what the mailbox put around them. Yours to keep. */
  bytes: Uint8Array;
  /** The end of `bytes`, after the header. */
  body: Uint8Array;
  /** Where the message starts in the file, with its leading line or stamp, in bytes. */
  offset: number;
}

export type Flags = NonNullable<MessageNotes["flags"]>;

type Flag = Flags[number];

const TENEX_BITS = { seen: 1, deleted: 2, flagged: 4, answered: 8 };
const EMLX_BITS = { seen: 1, deleted: 2, answered: 4, flagged: 16, draft: 64, forwarded: 256 };
const MAILDIR_LETTERS = {
  draft: "D",
  flagged: "F",
  forwarded: "P",
  answered: "R",
  seen: "S",
  deleted: "T",
};
const BABYL_LABELS = ["answered", "deleted", "flagged", "forwarded"] as const;
// Where a file's name may hold no colon, programs use another character.
const MAILDIR_INFO = /[:;!]2,([A-Za-z]*)$/;
const MAILDIR_TIME = /^\d{9,10}(?=[._])/;

export function laurelFlags({ seen, deleted }: LaurelFlags): Flags {
  return flagsIn({ seen, deleted }, Boolean);
}

export function babylFlags(labels: string[]): Flags {
  const names = labels.map((label) => label.toLowerCase());
  const flags = BABYL_LABELS.filter((label) => names.includes(label));
  return names.includes("unseen") ? flags : ["seen", ...flags];
}

export function tenexFlags(octal: string): Flags {
  return flagsIn(TENEX_BITS, (bit) => parseInt(octal.slice(-2), 8) & bit);
}

/** What the plist of an .emlx file says. */
export function emlxNotes(plist: string): MessageNotes {
  const numberUnder = (key: string): number =>
    Number(new RegExp(`<key>${key}</key>\\s*<(?:integer|real)>([\\d.]{1,20})<`).exec(plist)?.[1]);
  const bits = numberUnder("flags");
  return {
    ...(bits >= 0 && { flags: flagsIn(EMLX_BITS, (bit) => bits & bit) }),
    ...arrivalAt(numberUnder("date-received") || numberUnder("date-sent")),
  };
}

/** What the name of a file in a maildir says: `1700000000.M1P2.host:2,RS`. */
export function maildirNotes(fileName: string): MessageNotes {
  const letters = MAILDIR_INFO.exec(fileName)?.[1];
  return {
    ...(letters !== undefined && {
      flags: flagsIn(MAILDIR_LETTERS, (letter) => letters.includes(letter)),
    }),
    ...arrivalAt(Number(MAILDIR_TIME.exec(fileName)?.[0])),
  };
}

/** The flags whose bit or letter `isSet` finds. */
function flagsIn<Sign>(signs: { [Name in Flag]?: Sign }, isSet: (sign: Sign) => unknown): Flags {
  return (Object.keys(signs) as Flags).filter((flag) => isSet(signs[flag]!));
}

function arrivalAt(seconds: number): MessageNotes {
  return seconds > 0 && seconds < 1e10 ? { arrival: new Date(Math.floor(seconds) * 1000) } : {};
}
