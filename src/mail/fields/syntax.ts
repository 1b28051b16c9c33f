// The syntax of each known field. The reader, the writer and the commands all go by this table.

export const FIELDS = {
  from: "addresses",
  sender: "addresses",
  to: "addresses",
  cc: "addresses",
  bcc: "addresses",
  "reply-to": "addresses",
  "resent-from": "addresses",
  "resent-sender": "addresses",
  "resent-to": "addresses",
  "resent-cc": "addresses",
  "resent-bcc": "addresses",
  "resent-reply-to": "addresses",
  "mail-followup-to": "addresses",
  "mail-reply-to": "addresses",
  "disposition-notification-to": "addresses",
  "return-receipt-to": "addresses",
  "errors-to": "addresses",

  "message-id": "id",
  "resent-message-id": "id",
  "content-id": "id",
  "in-reply-to": "ids",
  references: "ids",
  supersedes: "ids",

  date: "date",
  "resent-date": "date",

  "content-type": "parameters",
  "content-disposition": "parameters",

  "list-id": "list",
  "list-help": "urls",
  "list-subscribe": "urls",
  "list-unsubscribe": "urls",
  "list-post": "urls",
  "list-owner": "urls",
  "list-archive": "urls",
  "archived-at": "urls",

  received: "trace",

  // Structured fields that we do not decode. An encoded word may stand only in their comments.
  "return-path": "tokens",
  "delivered-to": "tokens",
  "received-spf": "tokens",
  "authentication-results": "tokens",
  "dkim-signature": "tokens",
  "arc-seal": "tokens",
  "arc-message-signature": "tokens",
  "arc-authentication-results": "tokens",
  "auto-submitted": "tokens",
  "list-unsubscribe-post": "tokens",
  "mime-version": "tokens",
  "content-transfer-encoding": "tokens",
  "content-language": "tokens",
  "content-length": "tokens",
  "content-md5": "tokens",

  // So is any field that is not listed.
  subject: "text",
} as const;

export type KnownField = keyof typeof FIELDS;
export type Syntax = (typeof FIELDS)[KnownField];

export function syntaxOf(name: string): Syntax {
  const key = name.toLowerCase();
  return Object.hasOwn(FIELDS, key) ? FIELDS[key as KnownField] : "text";
}

export const RECIPIENT_FIELD = /^(?:to|cc|bcc)$/i;
const TELLING_FIELD = /^(?:from|sender|to|date|subject|received|message-id|content-type)$/i;

/** Whether these are the fields of mail, and not some lines of prose with colons in them. */
export function isMailHeader(fields: { name: string }[]): boolean {
  return fields.some(({ name }) => TELLING_FIELD.test(name));
}
