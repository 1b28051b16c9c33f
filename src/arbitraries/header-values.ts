// Generators of the values of header fields, each with one way to write it.

import fc, { type Arbitrary } from "fast-check";
import { hex } from "../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../format/characters/unicode.js";
import type { Address } from "../mail/addresses/address-list.js";
import type { Mailbox } from "../mail/addresses/mailbox.js";
import { toByteString } from "../mail/byte-strings.js";
import { MINUTE, type MailDate } from "../mail/dates/date.js";
import { quoted } from "../mail/writing/words.js";
import { printable } from "./characters.js";
import { combine, mostly, oneTo, upTo } from "./choices.js";

/** A value with one way to write it. The text may be folded at any space. */
export interface Written<T> {
  text: string;
  value: T;
}

const ZONES = Object.entries({ GMT: 0, EST: -300, EDT: -240, CST: -360, PST: -480, PDT: -420 });

const letter = fc.nat(25).map((index) => String.fromCharCode(0x61 + index));
// In old mail `at` is not a word but an @.
export const word = oneTo(6, letter).map((all) => all.join("").replace(/^at$/, "a"));
const dotted = oneTo(3, word).map((all) => all.join("."));
const phrase = oneTo(3, word).map((all) => all.join(" "));
export const addrSpec = combine([dotted, dotted], (user, host) => `${user}@${host}`);

/** Printable ASCII that neither starts nor ends with a blank, and holds no encoded word. */
export const plainText = fc
  .string({ unit: printable, maxLength: 30 })
  .map((text) => text.replace(/=\?+/g, "=").replace(/ +/g, " ").trim());
const anyCharacter = mostly(printable, 2, fc.constantFrom(..."éßñ€Ωя日本😀"));
const anyText = oneTo(12, anyCharacter).map((all) => all.join(""));

const encodedWords = oneTo(3, combine([anyText, fc.boolean()], encodedWord)).map((all) => {
  const { text, value } = join(all, " ");
  return { text, value: value.join("") };
});

const rawText = phrase.map((text) => itself(`${text} naïve 日本`));
export const subject = mostly(plainText.map(itself), 2, encodedWords, rawText);

export const messageId = addrSpec.map((id) => ({ text: `<${id}>`, value: id }));
export const messageIds = oneTo(3, messageId).map((ids) => join(ids, " "));

const parameters = fc.uniqueArray(fc.tuple(word, mostly(word, 1, plainText, anyText), fc.nat(1)), {
  maxLength: 3,
  selector: ([name]) => name,
});
const mediaType = fc.constantFrom("text/plain", "application/octet-stream");
export const contentType = combine([mediaType, parameters], (type, all) => ({
  text: [type, ...all.flatMap((choices) => parameter(...choices))].join("; "),
  value: { value: type, params: Object.fromEntries(all.map(([name, value]) => [name, value])) },
}));

/** A `style` of 0 is bare and 1 is quoted, if the value allows. Otherwise it is as in RFC 2231. */
export function parameter(name: string, value: string, style: number): string[] {
  if (style === 0 && /^[\w.]{1,60}$/.test(value)) return [`${name}=${value}`];
  if (style <= 1 && /^(?!.*=\?)[ -~]{0,60}$/.test(value)) return [`${name}=${quoted(value)}`];
  // The sections are so short that a character may span two.
  const sections = `utf-8''${escaped(value, "%")}`.match(/(?:%..|[^%]){1,16}/g)!;
  return sections.map((text, at) => `${name}${sections.length > 1 ? `*${at}` : ""}*=${text}`);
}

export function mailboxList(historical: boolean): Arbitrary<Written<Mailbox[]>> {
  return oneTo(3, mailbox(historical)).map(join);
}

export function addressList(historical: boolean): Arbitrary<Written<Address[]>> {
  const group = combine([phrase, upTo(3, mailbox(historical)).map(join)], (name, list) => ({
    text: `${name}:${list.text && " "}${list.text};`,
    value: { group: name, members: list.value },
  }));
  return oneTo(4, mostly<Written<Address>>(mailbox(historical), 4, group)).map(join);
}

export function date(historical: boolean): Arbitrary<Written<MailDate>> {
  // Two-digit years reach 2049.
  const clock = fc.date({ min: new Date(0), max: new Date("2049-12-31"), noInvalidDate: true });
  const modern = combine([clock, fc.integer({ min: -48, max: 56 })], (shown, quarters) => {
    const size = new Date(Math.abs(quarters) * 15 * MINUTE).toISOString().slice(11, 16);
    const zone = (quarters < 0 ? "-" : "+") + size.replace(":", "");
    return {
      text: shown.toUTCString().replace("GMT", zone),
      value: moment(shown, 1000, quarters * 15),
    };
  });
  const old = combine(
    [clock, fc.constantFrom(...ZONES), fc.nat(4)],
    (shown, [zone, offset], form) => ({
      text: oldDateForms(shown, zone)[form],
      value: moment(shown, MINUTE, offset),
    }),
  );
  return historical ? mostly(modern, 1, old) : modern;
}

function oldDateForms(shown: Date, zone: string): string[] {
  const [weekday, date, month, year, hours, minute] = shown.toUTCString().split(/[ ,:]+/);
  const [day, hour, shortYear] = [Number(date), Number(hours), year.slice(2)];
  return [
    `${day} ${month} ${shortYear} ${hours}:${minute} ${zone}`,
    `${day} ${month.toUpperCase()} ${year} ${hours}${minute}-${zone}`,
    `${day}-${month}-${shortYear} ${hour}:${minute}:00 ${zone} (${weekday})`,
    `${month} ${day}, ${year} ${hour % 12 || 12}:${minute}${hour < 12 ? "AM" : "PM"}-${zone}`,
    `${weekday} ${month} ${day} ${hours}:${minute}:00 ${zone} ${year}`,
  ];
}

/** The moment at which a clock in that zone shows that time, cut to a whole `unit`. */
function moment(shown: Date, unit: number, offsetMinutes: number): MailDate {
  const time = shown.getTime() - (shown.getTime() % unit);
  return { date: new Date(time - offsetMinutes * MINUTE), offsetMinutes };
}

export function mailbox(historical: boolean): Arbitrary<Written<Mailbox>> {
  const quotedName = plainText.map((name) => ({ text: quoted(name), value: name }));
  const displayName = mostly(phrase.map(itself), 1, quotedName, encodedWords);
  const modern = addrSpec.map(itself);
  const address = historical ? mostly(modern, 2, oldAddress) : modern;
  const bare = address.map(({ text, value }) => ({ text, value: { name: "", address: value } }));
  const named = combine([displayName, address], (name, { text, value }) => ({
    text: `${name.text} <${text}>`,
    value: { name: name.value, address: value },
  }));
  const commented = combine([phrase, address], (name, { text, value }) => ({
    text: `${text} (${name})`,
    value: { name, address: value },
  }));
  return mostly(bare, 1, named, commented);
}

/** ARPANET, Grapevine, XNS and UUCP. */
const oldForm = fc.constantFrom(
  "U at H",
  "Al U at H",
  "U@H@MIT-MC",
  "U.pa",
  "U^.pa",
  "U:H:Xerox",
  "H!U",
);
const oldAddress = combine([oldForm, word, word], (form, user, host) => {
  const text = form.replace(/[UH]/g, (letter) => (letter === "U" ? user : host.toUpperCase()));
  return { text, value: text.replace(" at ", "@") };
});

function itself(text: string): Written<string> {
  return { text, value: text };
}

function join<T>(all: Written<T>[], separator = ", "): Written<T[]> {
  return { text: all.map((it) => it.text).join(separator), value: all.map((it) => it.value) };
}

export function encodedWord(value: string, isBase64: boolean): Written<string> {
  const text = isBase64 ? `UTF-8?B?${btoa(inUtf8(value))}` : `utf-8?Q?${escaped(value, "=")}`;
  return { text: `=?${text}?=`, value };
}

function escaped(text: string, mark: string): string {
  return inUtf8(text).replace(/[^a-z0-9-]/gi, (byte) => mark + hex(byte.charCodeAt(0)));
}

/** The text's UTF-8, with one character for each byte. */
export function inUtf8(text: string): string {
  return toByteString(encodeUtf8(text));
}
