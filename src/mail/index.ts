/**
 * Mail from RFC 733 to RFC 6532: headers read and written, whole messages, threads, and a streaming
 * reader for mailboxes.
 *
 * @module tioga-io/mail
 */
export {
  type Address,
  flattenAddresses,
  type Group,
  parseAddressList,
} from "./addresses/address-list.js";
export type { Mailbox } from "./addresses/mailbox.js";
export { type MailDate, parseDate } from "./dates/date.js";
export type {
  AuthenticationResult,
  AuthenticationResults,
} from "./fields/authentication-results.js";
export type { MailingList } from "./fields/mailing-list.js";
export { parseMessageIds } from "./fields/message-ids.js";
export type { Hop } from "./fields/received.js";
export type { HeaderField, HeaderOptions } from "./header-block.js";
export { type DecodedHeaders, type MailHeaders, parseHeaders } from "./headers.js";
export type { MailSource } from "./mailboxes/chunk-reader.js";
export type { LaurelFlags, MailboxFormat, MailMessage, MessageNotes } from "./mailboxes/message.js";
export { type MailboxOptions, readMailbox } from "./mailboxes/read-mailbox.js";
export type { DeliveryStatus, Recipient } from "./messages/delivery-status.js";
export { splitDigest } from "./messages/digest.js";
export type { Attachment, Message, MessageJson, Part } from "./messages/message.js";
export { parseMessage } from "./messages/parse-message.js";
export { decodeWords } from "./mime/encoded-words.js";
export { type ParameterizedValue, parseParameters } from "./mime/parameters.js";
export type { MailProblem, MailProblemCode, ValueOptions } from "./problem.js";
export { type Thread, threadMessages, type ThreadOptions } from "./threads/thread-messages.js";
export { editHeaders, type HeaderChanges } from "./writing/edit-headers.js";
export { type FieldValue, formatField } from "./writing/format-field.js";
