// The `From ` line that leads a message in an mbox, and the date that goes in it.

import { type MailDate, parseDate } from "../dates/date.js";
import type { MailHeaders } from "../headers.js";
import type { MessageNotes } from "../mailboxes/message.js";
import { modernList } from "./modern-addresses.js";

type Message = MessageNotes & { headers: MailHeaders };

/** Printable ASCII with no quote or backslash, which readers would take for the start of more. */
const SENDER = /^[!#-[\]-~]{1,200}$/;
const CTIME_ENVELOPE =
  /^(\S+) +[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d (?:[\w+-]{1,6} )?\d{4}$/;
const OTHER_DATES = ["rcvd-date", "delivery-date", "resent-date", "posted-date", "x-original-date"];
/** More than any date has, with its zone and `remote from HOST`. */
const DATE_WORDS = 10;

/** The best date that the message or its mailbox states. A day with no time comes last. */
export function bestDate({ headers, envelope = "", arrival }: Message): MailDate | null {
  const firstDate = (texts: string[]): MailDate | undefined =>
    texts.map((text) => parseDate(text)).find((date) => date !== null);
  const written = headers.getAll("date");
  const notes = headers.getAll("mail-from").map((note) => note.split(" rcvd at ")[1] ?? "");
  return (
    firstDate(written) ??
    envelopeDate(envelope) ??
    headers.received.findLast(({ date }) => date)?.date ??
    firstDate([...notes, ...OTHER_DATES.flatMap((name) => headers.getAll(name))]) ??
    (arrival && { date: arrival, offsetMinutes: 0 }) ??
    firstDate(written.map((day) => `${day} 00:00`)) ??
    null
  );
}

/** What follows the word `From`. An envelope that is sound already stays. */
export function envelopeOf({ headers, envelope = "" }: Message, date: MailDate | null): string {
  const stated = envelopeDate(envelope);
  const [, sender = ""] = CTIME_ENVELOPE.exec(envelope) ?? [];
  if (SENDER.test(sender) && (stated || !date)) return envelope;
  const time = (sender && stated ? stated : date)?.date ?? new Date(0);
  const [weekday, day, month, year, clock] = time.toUTCString().split(/,? /);
  const author = SENDER.test(sender) ? sender : authorOf(headers);
  return `${author} ${weekday} ${month} ${day.replace(/^0/, " ")} ${clock} ${year}`;
}

function authorOf(headers: MailHeaders): string {
  const first = headers.from.at(0) ?? headers.sender.at(0);
  const author =
    first && "address" in first && first.address === "" ? modernList([first])[0] : first;
  const address = author && "address" in author ? author.address : "";
  // `From :` would start a field.
  return SENDER.test(address) && !address.includes(":") ? address : "MAILER-DAEMON";
}

/** The date after a sender of any number of words, or of none. */
function envelopeDate(envelope: string): MailDate | undefined {
  const words = envelope.split(/\s+/).slice(-DATE_WORDS);
  for (let from = 0; from < words.length; from++) {
    const found = parseDate(words.slice(from).join(" "));
    // A From line must have a date, so the start of 1970 stands for none.
    if (found) return found.date.getTime() === 0 ? undefined : found;
  }
  return undefined;
}
