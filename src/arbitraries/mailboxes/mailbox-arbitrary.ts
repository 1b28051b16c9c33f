// A generator of mail files in every format, each with its messages.

import fc, { type Arbitrary } from "fast-check";
import { checkOptions } from "../../document/arguments.js";
import { fromByteString, toByteString } from "../../mail/byte-strings.js";
import type { MailboxFormat } from "../../mail/mailboxes/message.js";
import { checkChoices, combine, mostly, oneTo, upTo } from "../choices.js";
import { date, mailbox } from "../header-values.js";
import { newlineArbitrary } from "../headers.js";
import { messageArbitrary, type MessageSample } from "../messages/message-arbitrary.js";
import { FRAMINGS, FROM_LINE, MMDF_DELIMITER, plist, stamp, tenexLeader } from "./framing.js";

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
  return fc.oneof({ withCrossShrink: true }, ...formats.map(mailboxIn));
}

function mailboxIn(format: MailboxFormat): Arbitrary<MailboxSample> {
  const { barred, holdsOne, opening, escape, frame } = FRAMINGS[format];
  const canHold = (text: string): boolean => !barred?.test(text);
  const whole = messageArbitrary().filter(({ bytes }) => canHold(toByteString(bytes)));
  const message = mostly(oldMessage(canHold), 2, whole);
  const stored = oneTo(holdsOne ? 1 : 5, fc.tuple(message, fc.nat(15)));
  // Tapes filled a file's last block. In a message alone, NULs may be content.
  const padding = fc.constantFrom("", "", format === "message" ? "" : "\0".repeat(700));
  return combine([stored, padding], (all, nuls) => {
    let file = "";
    const messages = all.map(([sample, variant]) => {
      const given = toByteString(sample.bytes);
      const text = escape?.(given) ?? given;
      const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
      file ||= opening?.(newline) ?? "";
      file += frame(text, newline, variant);
      return { ...sample, bytes: fromByteString(text) };
    });
    return { bytes: fromByteString(file + nuls), format, messages };
  });
}

const QUOTED = ["From: bo@example.org", "Date: 4 Apr 83 0900-PST", "Subject: Quoted", "", "Hi"];

const PASSAGES = [
  ["At noon?"],
  [""],
  ["From here on, it is prose."],
  [">From an older mbox"],
  [FROM_LINE, ...QUOTED],
  [FROM_LINE, "", ...QUOTED],
  [`>${FROM_LINE}`, ...QUOTED],
  [`no newline${FROM_LINE}`, ...QUOTED],
  [`\f${FROM_LINE}`, ...QUOTED],
  [...stamp(80, 0).split("\r", 2), ...QUOTED],
  [tenexLeader(80, 1), ...QUOTED],
  ["\x1f"],
  ["\x1f", ...QUOTED, "\x1f"],
  ["In Emacs \x1f is a key."],
  ["\x04", ...QUOTED],
  ["BABYL OPTIONS:", "Version: 5"],
  ["\x1f\f", "1,,", "*** EOOH ***", ...QUOTED],
  ["*** EOOH ***", ...QUOTED],
  [MMDF_DELIMITER, ...QUOTED, MMDF_DELIMITER],
  [...plist(1), "80", ...QUOTED],
  ["BD@SU-AI 04/04/78 09:00:00 Re: Quoted", "Hi"],
  QUOTED,
  ["\f"],
];

const IDS = ["<1@example.org>", "<[MIT-MC].123456.830405.ABR>", "<4231.629.XYzi at Other-Host>"];

const subject = fc.nat(99).map((number) => `Lunch ${number}`);
const usualHeader = combine(
  [mailbox(true), date(true), fc.constantFrom(...IDS), subject],
  (from, sent, id, it) =>
    `From: ${from.text}\nDate: ${sent.text}\nMessage-ID: ${id}\nSubject: ${it}\n`,
);
const itsHeader = subject.map((it) => `ABR@MIT-AI 04/05/78 11:41:35 Re: ${it}\nTo: BD at SU-AI`);
const header = mostly(usualHeader, 1, itsHeader);

/** A message from before MIME, whose body has lines like the separators that `canHold` allows. */
function oldMessage(canHold: (text: string) => boolean): Arbitrary<MessageSample> {
  const passage = fc.constantFrom(...PASSAGES.filter((lines) => canHold(`${lines.join("\n")}\n`)));
  return combine(
    [header, upTo(5, passage), newlineArbitrary(true)],
    (fields, passages, newline) => {
      const text = ["Hello,", ...passages.flat(), ""].join("\n");
      const bytes = fromByteString(`${fields}\n${text}`.replaceAll("\n", newline));
      const expected = { text, html: null, attachments: [] };
      return { bytes, expected, headers: {}, deliveryStatus: null };
    },
  );
}
