// Which fields have which syntax.

export const ADDRESS_FIELD = /^(?:resent-)?(?:from|sender|to|cc|bcc|reply-to)$/i;
export const RECIPIENT_FIELD = /^(?:to|cc|bcc)$/i;
export const DATE_FIELD = /^(?:resent-)?date$/i;
export const PARAMETER_FIELD = /^content-(?:type|disposition)$/i;
/** Other fields in which an encoded word would not be decoded. */
export const LITERAL_FIELD =
  /^(?:(?:resent-)?message-id|content-id|in-reply-to|references|received|return-path|list-.*)$/i;
const TELLING_FIELD = /^(?:from|sender|to|date|subject|received|message-id|content-type)$/i;

/** Whether these are the fields of mail, and not some lines of prose with colons in them. */
export function isMailHeader(fields: { name: string }[]): boolean {
  return fields.some(({ name }) => TELLING_FIELD.test(name));
}
