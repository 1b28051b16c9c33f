// A message as a mailbox holds it, with what each format records about its state.

import { parseDate, type MailDate } from "../dates/date.js";
import type { MailHeaders } from "../headers.js";
import { decodeWords } from "../mime/encoded-words.js";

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

/** What a mailbox records about a message. */
export interface MessageNotes {
  /** The rest of an mbox's `From ` line, usually a sender and a date; the date of a TENEX leader. */
  envelope?: string;
  /** In a Laurel file, the flags of the message's stamp. */
  laurel?: LaurelFlags;
  /** The labels of a Babyl status line, and those in X-Keywords, X-Mozilla-Keys and X-Gmail-Labels. */
  labels?: string[];
  /** The state that the mailbox records, and that fields such as Status and X-Mozilla-Status do. */
  flags?: ("seen" | "answered" | "flagged" | "deleted" | "draft" | "forwarded")[];
  /** When it arrived, by its `From ` line or its plist. A time with no zone counts as UTC. */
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

type Flags = NonNullable<MessageNotes["flags"]>;

/** The letter, bit or label that stands for each flag in one format. */
type Signs<Sign> = { [Flag in Flags[number]]?: Sign };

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
const LETTERED_FLAGS = ["answered", "flagged", "draft", "deleted"] as const;
const STATUS_LETTERS = { answered: "A", flagged: "F", draft: "T", deleted: "D", seen: "R" };
const MOZILLA_BITS = { seen: 1, answered: 2, flagged: 4, deleted: 8, forwarded: 0x1000 };
/** 0x200000 marks a message that was deleted on an IMAP server, and is not yet removed. */
const MOZILLA_MORE_BITS = { deleted: 0x200000 };
const GMAIL_LABELS = {
  seen: /^opened$/i,
  flagged: /^starred$/i,
  deleted: /^trash$/i,
  draft: /^drafts?$/i,
};
const FORWARDED_KEYWORD = "$Forwarded";
const KEYWORDS = { forwarded: /^\$?forwarded$/i };
const BABYL_LABELS = ["answered", "deleted", "flagged", "forwarded"] as const;
// Where a file's name may hold no colon, programs use another character.
const MAILDIR_INFO = /[:;!]2,([A-Za-z]*)$/;
const MAILDIR_TIME = /^\d{9,10}(?=[._])/;

/** More than any date has, with its zone and `remote from HOST`. */
const DATE_WORDS = 10;

/** The message's notes, with the flags and the labels of `more` added. */
export function withNotes<T extends MessageNotes>(message: T, more: MessageNotes): T {
  const merged = { ...more, ...message };
  if (more.flags) merged.flags = [...new Set([...(message.flags ?? []), ...more.flags])];
  if (more.labels) merged.labels = [...new Set([...(message.labels ?? []), ...more.labels])];
  return merged;
}

/** The fields in which mail programs keep a message's state, and what each one says. */
const STATE_FIELDS = new Map<string, (value: string) => MessageNotes>([
  // Other programs use these two names too, as in `Status: Approved`.
  ["status", (value) => (/^[DNORU ]*$/.test(value) ? letterNotes(value) : {})],
  ["x-status", (value) => (/^[ADFNORTU$ ]*$/.test(value) ? letterNotes(value) : {})],
  ["x-mozilla-status", (value) => bitNotes(MOZILLA_BITS, parseInt(value, 16))],
  ["x-mozilla-status2", (value) => bitNotes(MOZILLA_MORE_BITS, parseInt(value, 16))],
  ["x-mozilla-draft-info", () => ({ flags: ["draft"] })],
  ["x-unsent", (value) => (value === "1" ? { flags: ["draft"] } : {})],
  ["x-keywords", (value) => labelNotes(KEYWORDS, value, value.includes(","))],
  ["x-mozilla-keys", (value) => labelNotes(KEYWORDS, value, false)],
  ["x-gmail-labels", (value) => labelNotes(GMAIL_LABELS, value, true)],
]);

/** The state that a message's own fields record. */
export function notesInFields({ fields }: MailHeaders): MessageNotes {
  const all = fields.flatMap(
    ({ name, value }) => STATE_FIELDS.get(name.toLowerCase())?.(value) ?? [],
  );
  const labels = [...new Set(all.flatMap((notes) => notes.labels ?? []))];
  const flags = [...new Set(all.flatMap((notes) => notes.flags ?? []))].sort();
  return {
    ...(all.some((notes) => notes.flags) && { flags }),
    ...(labels.length > 0 && { labels }),
  };
}

/** The flags and labels that the fields do not have yet, added to those that they have. */
export function flagFields(message: Omit<MailMessage, "offset">): Record<string, string> {
  const inFields = notesInFields(message.headers);
  const stated = stateFields(inFields);
  const wanted = Object.entries(stateFields(withNotes<MessageNotes>(inFields, message)));
  return Object.fromEntries(wanted.filter(([name, value]) => value !== stated[name]));
}

function stateFields({ flags = [], labels = [], laurel }: MessageNotes): Record<string, string> {
  const lettered = LETTERED_FLAGS.filter((flag) => flags.includes(flag));
  const isForwarded = flags.includes("forwarded") && !labels.includes("forwarded");
  const keywords = new Set([...labels, laurel?.mark.trim(), isForwarded && FORWARDED_KEYWORD]);
  const list = [...keywords].filter(Boolean).join(", ");
  return {
    Status: flags.includes("seen") ? "RO" : "",
    "X-Status": lettered.map((flag) => STATUS_LETTERS[flag]).join(""),
    // With no comma, a label of two words would be read as two.
    "X-Keywords": /^[^,]* [^,]*$/.test(list) ? `${list},` : list,
  };
}

function letterNotes(value: string, letters: Signs<string> = STATUS_LETTERS): MessageNotes {
  return { flags: flagsIn(letters, (letter) => value.includes(letter)) };
}

function bitNotes(bits: Signs<number>, value: number): MessageNotes {
  return value >= 0 ? { flags: flagsIn(bits, (bit) => value & bit) } : {};
}

/** Some programs part labels by commas and some by blanks. Gmail quotes one that holds a comma. */
function labelNotes(names: Signs<RegExp>, value: string, hasCommas: boolean): MessageNotes {
  const label = hasCommas ? /"(?:[^"]|""){1,500}"|[^,\s][^,]*/g : /\S+/g;
  const all = (decodeWords(value).match(label) ?? []).map((written) =>
    /^".+"$/.test(written) ? written.slice(1, -1).replaceAll('""', '"') : written.trim(),
  );
  const flags = flagsIn(names, (name) => all.some((each) => name.test(each)));
  const labels = all.filter((each) => each !== FORWARDED_KEYWORD);
  return flags.length > 0 ? { flags, labels } : { labels };
}

/** The date in a `From ` line, after a sender of any number of words, or of none. */
export function envelopeDate(envelope: string): MailDate | undefined {
  const words = envelope.split(/\s+/).slice(-DATE_WORDS);
  for (let from = 0; from < words.length; from++) {
    const found = parseDate(words.slice(from).join(" "));
    // A From line must have a date, so the start of 1970 stands for none.
    if (found) return found.date.getTime() === 0 ? undefined : found;
  }
  return undefined;
}

export function babylNotes(statusLine: string): MessageNotes {
  const labels = statusLine.match(/[^,\s](?:[^,]*[^,\s])?/g) ?? [];
  const has = (name: string): boolean => labels.some((label) => label.toLowerCase() === name);
  const flags = BABYL_LABELS.filter(has);
  return { labels, flags: has("unseen") ? flags : ["seen", ...flags] };
}

export function tenexNotes(octal: string): MessageNotes {
  return bitNotes(TENEX_BITS, parseInt(octal.slice(-2), 8));
}

/** What the plist of an .emlx file says. */
export function emlxNotes(plist: string): MessageNotes {
  const numberUnder = (key: string): number =>
    Number(new RegExp(`<key>${key}</key>\\s*<(?:integer|real)>([\\d.]{1,20})<`).exec(plist)?.[1]);
  return {
    ...bitNotes(EMLX_BITS, numberUnder("flags")),
    ...arrivalAt(numberUnder("date-received") || numberUnder("date-sent")),
  };
}

/** What the name of a file in a maildir says: `1700000000.M1P2.host:2,RS`. */
export function maildirNotes(fileName: string): MessageNotes {
  const letters = MAILDIR_INFO.exec(fileName)?.[1];
  return {
    ...(letters !== undefined && letterNotes(letters, MAILDIR_LETTERS)),
    ...arrivalAt(Number(MAILDIR_TIME.exec(fileName)?.[0])),
  };
}

/** The flags whose bit or letter `isSet` finds. */
function flagsIn<Sign>(signs: Signs<Sign>, isSet: (sign: Sign) => unknown): Flags {
  return (Object.keys(signs) as Flags).filter((flag) => isSet(signs[flag]!));
}

function arrivalAt(seconds: number): MessageNotes {
  return seconds > 0 && seconds < 1e10 ? { arrival: new Date(Math.floor(seconds) * 1000) } : {};
}
