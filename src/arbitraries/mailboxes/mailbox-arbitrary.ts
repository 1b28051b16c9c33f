import fc, { type Arbitrary } from "fast-check";
import { checkOptions } from "../../document/arguments.js";
import { fromByteString, toByteString } from "../../mail/byte-strings.js";
import type { MailboxFormat } from "../../mail/mailboxes/message.js";
import { checkChoices, mostly } from "../choices.js";
import { messageArbitrary, type MessageSample } from "../messages/message-arbitrary.js";
import { FRAMINGS } from "./framing.js";
import { oldMessage } from "./old-message.js";

/** Options of {@link mailboxArbitrary}. */
export interface MailboxArbitraryOptions {
  /** The formats to choose from. Default all nine. */
  formats?: readonly MailboxFormat[] | undefined;
}

/** A mail file, and what it holds. */
export interface MailboxSample {
  /** The whole file. */
  bytes: Uint8Array;
  /** The format that `readMailbox` should find. */
  format: MailboxFormat;
  /** In order. Their `bytes` are as `readMailbox` gives them, so in an mbox `From ` is escaped. */
  messages: MessageSample[];
}

const FORMATS = /* @__PURE__ */ Object.keys(FRAMINGS) as MailboxFormat[];

/**
 * Mail files paired with their messages, which owe nothing to the reader. The messages are those of
 * {@link messageArbitrary}, and old ones whose bodies quote the separators of every format, as far
 * as the file's own format can hold them. They shrink towards one short message.
 */
export function mailboxArbitrary(options: MailboxArbitraryOptions = {}): Arbitrary<MailboxSample> {
  checkOptions(options);
  const formats = checkChoices("formats", options.formats ?? FORMATS, FORMATS);
  const whole = messageArbitrary();
  return fc.oneof({ withCrossShrink: true }, ...formats.map((format) => mailboxIn(format, whole)));
}

function mailboxIn(
  format: MailboxFormat,
  whole: Arbitrary<MessageSample>,
): Arbitrary<MailboxSample> {
  const { barred, holdsOne, opening, escape, frame } = FRAMINGS[format];
  const canHold = (text: string): boolean => !barred?.test(text);
  const message = mostly(
    oldMessage(canHold),
    2,
    whole.filter(({ bytes }) => canHold(toByteString(bytes))),
  );
  const stored = fc.array(fc.tuple(message, fc.nat(15)), {
    minLength: 1,
    maxLength: holdsOne ? 1 : 5,
  });
  // Tapes filled a file's last block. In a message alone, NULs may be content.
  const padding = fc.constantFrom("", "", format === "message" ? "" : "\0".repeat(700));
  return fc.tuple(stored, padding).map(([all, nuls]) => {
    let file = "";
    const messages = all.map(([{ bytes, expected }, variant]) => {
      const given = toByteString(bytes);
      const text = escape?.(given) ?? given;
      const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
      file ||= opening?.(newline) ?? "";
      file += frame(text, newline, variant);
      return { bytes: fromByteString(text), expected };
    });
    return { bytes: fromByteString(file + nuls), format, messages };
  });
}
