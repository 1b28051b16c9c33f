import type { MailHeaders } from "../headers.js";
import type { LaurelFlags } from "./leaders.js";

/** The kinds of mail file. `message` is one message alone, as in an .eml file or a maildir. */
export type MailboxFormat =
  "mbox" | "laurel" | "its" | "tymshare" | "babyl" | "tenex" | "mmdf" | "emlx" | "message";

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
  /** The format of the file that it came from, or of its part of several files that were joined. */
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

// What each format records about a message's state, in one vocabulary.

export type Flags = NonNullable<MessageNotes["flags"]>;

/** By their bits, from the lowest. */
const TENEX_BITS = ["seen", "deleted", "flagged", "answered"] as const;
const EMLX_BITS = [
  "seen",
  "deleted",
  "answered",
  "",
  "flagged",
  "",
  "draft",
  "",
  "forwarded",
] as const;
const MAILDIR_LETTERS = {
  D: "draft",
  F: "flagged",
  P: "forwarded",
  R: "answered",
  S: "seen",
  T: "deleted",
} as const;
const BABYL_LABELS = ["answered", "deleted", "flagged", "forwarded"] as const;
// Where a file's name may hold no colon, programs use another character.
const MAILDIR_INFO = /[:;!]2,([A-Za-z]*)$/;
const MAILDIR_TIME = /^\d{9,10}(?=[._])/;

export function laurelFlags({ seen, deleted }: LaurelFlags): Flags {
  return [...(seen ? ["seen" as const] : []), ...(deleted ? ["deleted" as const] : [])];
}

export function babylFlags(labels: string[]): Flags {
  const names = labels.map((label) => label.toLowerCase());
  const flags = BABYL_LABELS.filter((label) => names.includes(label));
  return names.includes("unseen") ? flags : ["seen", ...flags];
}

export function tenexFlags(octal: string): Flags {
  return flagsIn(parseInt(octal.slice(-2), 8), TENEX_BITS);
}

/** What the plist of an .emlx file says. */
export function emlxNotes(plist: string): MessageNotes {
  const numberUnder = (key: string): number =>
    Number(new RegExp(`<key>${key}</key>\\s*<(?:integer|real)>([\\d.]{1,20})<`).exec(plist)?.[1]);
  const bits = numberUnder("flags");
  return {
    ...(bits >= 0 && { flags: flagsIn(bits, EMLX_BITS) }),
    ...arrivalAt(numberUnder("date-received") || numberUnder("date-sent")),
  };
}

/** What the name of a file in a maildir says: `1700000000.M1P2.host:2,RS`. */
export function maildirNotes(fileName: string): MessageNotes {
  const letters = MAILDIR_INFO.exec(fileName)?.[1];
  const set = Object.entries(MAILDIR_LETTERS).filter(([letter]) => letters?.includes(letter));
  return {
    ...(letters !== undefined && { flags: set.map(([, flag]) => flag) }),
    ...arrivalAt(Number(MAILDIR_TIME.exec(fileName)?.[0])),
  };
}

function flagsIn(bits: number, names: readonly (Flags[number] | "")[]): Flags {
  return names.filter(
    (name, bit): name is Flags[number] => name !== "" && ((bits >> bit) & 1) === 1,
  );
}

function arrivalAt(seconds: number): MessageNotes {
  return seconds > 0 && seconds < 1e10 ? { arrival: new Date(Math.floor(seconds) * 1000) } : {};
}
