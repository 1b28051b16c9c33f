// The syntax of each known field. The writer and the commands go by this table.

import { parseAddressList } from "../addresses/address-list.js";
import { parseDate } from "../dates/date.js";
import { decodeWords } from "../mime/encoded-words.js";
import { parseParameters } from "../mime/parameters.js";
import { ignore } from "../problem.js";
import { joinTight, tokenize } from "../tokens.js";
import { parseListId, parseUrls } from "./mailing-list.js";
import { parseMessageIds, parseOneId } from "./message-ids.js";
import { parseReceived } from "./received.js";

/** What a value means, in each syntax. */
export const READERS = {
  addresses: parseAddressList,
  id: parseOneId,
  ids: parseMessageIds,
  date: parseDate,
  parameters: parseParameters,
  list: parseListId,
  urls: parseUrls,
  trace: parseReceived,
  tokens: (text: string) => joinTight(tokenize(text, ignore)),
  text: decodeWords,
};

export type Syntax = keyof typeof READERS;

/** Any field that is not listed is text. */
export const FIELDS = new Map<string, Syntax>([
  ...named("addresses", "from sender to cc bcc reply-to mail-followup-to mail-reply-to errors-to"),
  ...named("addresses", "resent-from resent-sender resent-to resent-cc resent-bcc resent-reply-to"),
  ...named("addresses", "disposition-notification-to return-receipt-to"),
  ...named("id", "message-id resent-message-id content-id"),
  ...named("ids", "in-reply-to references supersedes"),
  ...named("date", "date resent-date"),
  ...named("parameters", "content-type content-disposition"),
  ...named("list", "list-id"),
  ...named("urls", "list-help list-subscribe list-unsubscribe list-post list-owner"),
  ...named("urls", "list-archive archived-at"),
  ...named("trace", "received"),
  // Other structured fields. An encoded word may stand only in their comments.
  ...named("tokens", "return-path delivered-to received-spf authentication-results dkim-signature"),
  ...named("tokens", "arc-seal arc-message-signature arc-authentication-results"),
  ...named("tokens", "auto-submitted list-unsubscribe-post mime-version"),
  ...named("tokens", "content-transfer-encoding content-language content-length content-md5"),
]);

function named(syntax: Syntax, names: string): [string, Syntax][] {
  return names.split(" ").map((name) => [name, syntax]);
}

export function syntaxOf(name: string): Syntax {
  return FIELDS.get(name.toLowerCase()) ?? "text";
}

export const RECIPIENT_FIELD = /^(?:to|cc|bcc)$/i;
const TELLING_FIELD = /^(?:from|sender|to|date|subject|received|message-id|content-type)$/i;

/** Whether these are the fields of mail, and not some lines of prose with colons in them. */
export function isMailHeader(fields: { name: string }[]): boolean {
  return fields.some(({ name }) => TELLING_FIELD.test(name));
}
