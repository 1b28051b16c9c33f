// What `parseMessage` returns: a message, its parts and its attachments.

import type { MailHeaders } from "../headers.js";
import type { MailProblem } from "../problem.js";
import type { DeliveryStatus } from "./delivery-status.js";

/** A whole message, as `parseMessage` returns it. Each part is decoded on first use. */
export interface Message {
  /** The header. */
  readonly headers: MailHeaders;
  /**
   * The whole body as plain text, with LF line ends; `null` if there is no body. A part that exists
   * only as HTML is converted, and keeps its links' addresses.
   */
  readonly text: string | null;
  /**
   * The whole body as HTML; `null` if no part is HTML. A part that exists only as plain text is
   * escaped. The rest is the sender's markup, and is not made safe to show.
   */
  readonly html: string | null;
  /** Every leaf that is in neither, in order, then the files uuencoded in mail with no MIME. */
  readonly attachments: Attachment[];
  /** The message as a tree of parts. */
  readonly root: Part;
  /**
   * What is malformed in the header and in each part. Asking decodes them all. An attached message
   * lists its own.
   */
  readonly problems: MailProblem[];
  /** What a bounce or another delivery report says (RFC 3464); `null` for any other message. */
  readonly deliveryStatus: DeliveryStatus | null;
  /** The message as plain data, without its attachments' bytes. `JSON.stringify` calls this. */
  toJSON(): MessageJson;
}

/** A message as plain data. */
export interface MessageJson extends Pick<Message, "text" | "html" | "problems"> {
  /** The header, decoded. */
  headers: ReturnType<MailHeaders["toJSON"]>;
  /** The name, the media type and the size of each attachment. */
  attachments: (Pick<Attachment, "filename" | "type"> & {
    /** In bytes, once decoded. */
    size: number;
  })[];
  /** Present only for a bounce or another delivery report. */
  deliveryStatus?: DeliveryStatus;
}

/** A message's body, or one part of a multipart. */
export interface Part {
  /** Its own fields. The root's are the message's. */
  readonly headers: MailHeaders;
  /**
   * The media type that it is read as, in lower case. A malformed type is `text/plain`, unless it
   * names a file, and so is a multipart that has text but no parts.
   */
  readonly type: string;
  /** The parts of a multipart. */
  readonly parts: Part[];
  /**
   * Its bytes, with the transfer encoding undone. They may share the input's memory. A multipart's
   * are its whole body, with the text before the first part and after the last.
   */
  readonly content: Uint8Array;
  /** The message in a message/rfc822 or message/global. */
  readonly message?: Message;
}

/** A file that came with a message. */
export interface Attachment {
  /** The name that the sender wrote. It may hold a path: never use it as one unchecked. */
  readonly filename: string | null;
  /** The media type, in lower case. */
  readonly type: string;
  /** What `cid:` addresses in the HTML call it, without angle brackets. */
  readonly contentId: string | null;
  /** Whether it is to be shown in the body: it says so, or has a `contentId` and says nothing. */
  readonly inline: boolean;
  /** Its bytes, decoded on first use. They may share the input's memory. */
  readonly content: Uint8Array;
  /** The part that it is, or the text in which it was uuencoded. */
  readonly part: Part;
}
