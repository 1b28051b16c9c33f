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
  /** The labels of a Babyl status line, and those in X-Keywords and X-Gmail-Labels. */
  labels?: string[];
  /** The state that the mailbox records, and that Status, X-Status and X-Mozilla-Status do. */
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
export const STATUS_LETTERS = { answered: "A", flagged: "F", draft: "T", deleted: "D", seen: "R" };
const MOZILLA_BITS = { seen: 1, answered: 2, flagged: 4, deleted: 8, forwarded: 0x1000 };
/** In X-Mozilla-Status2: deleted on an IMAP server, and not yet removed. */
const MOZILLA_IMAP_DELETED = 0x200000;
const GMAIL_FOLDERS = { deleted: /^trash$/i, draft: /^drafts?$/i };
export const FORWARDED_KEYWORD = "$Forwarded";
const STATE_FIELD = /^(?:status|x-(?:status|mozilla-status2?|keywords|gmail-labels))$/i;
// Other programs use these names too, as in `Status: Approved`.
const STATUS = /^[DNORU ]*$/;
const X_STATUS = /^[ADFNORTU$ ]*$/;
const BABYL_LABELS = ["answered", "deleted", "flagged", "forwarded"] as const;
// Where a file's name may hold no colon, programs use another character.
const MAILDIR_INFO = /[:;!]2,([A-Za-z]*)$/;
const MAILDIR_TIME = /^\d{9,10}(?=[._])/;

/** More than any date has, with its zone and `remote from HOST`. */
const DATE_WORDS = 10;

/** The message's notes, with the flags and the labels of `more` added. */
export function withNotes<T extends MessageNotes>(message: T, more: MessageNotes): T {
  const merged = { ...more, ...message };
  if (message.flags && more.flags) merged.flags = [...new Set([...message.flags, ...more.flags])];
  if (message.labels && more.labels) {
    merged.labels = [...new Set([...message.labels, ...more.labels])];
  }
  return merged;
}

/** The state that mail programs keep in a message's own fields. */
export function notesInFields(headers: MailHeaders): MessageNotes {
  if (!headers.fields.some(({ name }) => STATE_FIELD.test(name))) return {};
  const statuses = [
    ...headers.getAll("status").filter((value) => STATUS.test(value)),
    ...headers.getAll("x-status").filter((value) => X_STATUS.test(value)),
  ];
  const [bits, moreBits] = ["", "2"].map((n) =>
    parseInt(headers.get(`x-mozilla-status${n}`) ?? "", 16),
  );
  const keywords = headers
    .getAll("x-keywords")
    .flatMap((value) => labelsIn(value, value.includes(",")));
  const gmail = headers.getAll("x-gmail-labels").flatMap((value) => labelsIn(value, true));
  const flags = [
    ...flagsIn(STATUS_LETTERS, (letter) => statuses.join().includes(letter)),
    ...flagsIn(MOZILLA_BITS, (bit) => bits & bit),
    ...flagsIn({ deleted: MOZILLA_IMAP_DELETED }, (bit) => moreBits & bit),
    ...flagsIn({ forwarded: /^\$?forwarded$/i }, (name) =>
      keywords.some((each) => name.test(each)),
    ),
    ...flagsIn(GMAIL_FOLDERS, (name) => gmail.some((label) => name.test(label))),
  ];
  const labels = [...new Set([...keywords, ...gmail])].filter((each) => each !== FORWARDED_KEYWORD);
  const hasState = statuses.length > 0 || bits >= 0 || flags.length > 0;
  return {
    ...(hasState && { flags: [...new Set(flags)].sort() }),
    ...(labels.length > 0 && { labels }),
  };
}

/** Some programs part labels by commas and some by blanks. Gmail quotes one that holds a comma. */
function labelsIn(value: string, hasCommas: boolean): string[] {
  const label = hasCommas ? /"(?:[^"]|""){1,500}"|[^,\s][^,]*/g : /\S+/g;
  return (decodeWords(value).match(label) ?? []).map((written) =>
    /^".+"$/.test(written) ? written.slice(1, -1).replaceAll('""', '"') : written.trim(),
  );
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
