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
