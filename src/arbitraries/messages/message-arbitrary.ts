// A generator of whole messages, each with what a reader should find in it.

import fc, { type Arbitrary } from "fast-check";
import { checkOptions } from "../../document/arguments.js";
import { fromByteString, toByteString } from "../../mail/byte-strings.js";
import type { DecodedHeaders } from "../../mail/headers.js";
import type { DeliveryStatus } from "../../mail/messages/delivery-status.js";
import type { Attachment } from "../../mail/messages/message.js";
import { combine, mostly, oneTo, upTo } from "../choices.js";
import { encodedWord, parameter } from "../header-values.js";
import { newlineArbitrary } from "../headers.js";
import { ENCODINGS, uuencoded } from "./encodings.js";
import {
  attachedMessage,
  bounce,
  file,
  leaf,
  linesOf,
  multipart,
  type Entity,
  type File,
} from "./entities.js";
import { alternatives, bareText, flowedPart, htmlPart, passage, plainPart } from "./texts.js";
import * as values from "../header-values.js";

// Parts that hold files, under awkward names.

const TYPES = ["application/octet-stream", "application/pdf", "image/gif", "text/plain"];
const fileName = fc.constantFrom(
  ...["a.bin", "two words.txt", 'say "no"; twice.txt', "100%25.txt", "résumé.pdf", "日本語.doc"],
  ...["../up.txt", "/tmp/top", "C:\\dos\\run.bat", "..", ".profile", "-rf", "CON", "nul.txt"],
  ...["nul\0byte", "back\\", "\u202egpj.exe", "<b>.html", `${"long".repeat(75)}.txt`],
);
const content = fc.uint8Array({ maxLength: 120, size: "max" }).map(toByteString);

/** An attached file, and an inline image. */
function fileParts(encoding: Arbitrary<string>): Arbitrary<Entity>[] {
  const lines = fc.tuple(content);
  const attached = combine([fc.option(fileName), fc.constantFrom(...TYPES), lines], file);
  // The id does not shrink, so that the images of a message keep different ones.
  const image = combine([attached, fc.noShrink(fc.noBias(fc.nat()))], (it, id) => {
    return { ...it, type: "image/gif", inline: true, contentId: `part${id}@example.org` };
  });
  return [attached, image].map((it) => combine([it, encoding, fc.nat(3), fc.boolean()], filePart));
}

/** Before RFC 2183, the name was a parameter of the type. */
function filePart(file: File, encoding: string, style: number, isNamedInType: boolean): Entity {
  const named = (field: string, key: string | false): string[] =>
    key && file.filename
      ? [field, ...spellName(key, file.filename, style)].join(";\n ").split("\n")
      : [field];
  const disposition = file.inline ? "inline" : "attachment";
  const fields = [
    ...named(`Content-Type: ${file.type}`, isNamedInType && "name"),
    ...named(`Content-Disposition: ${disposition}`, !isNamedInType && "filename"),
    ...(file.inline ? [`Content-ID: <${file.contentId}>`] : []),
  ];
  return { ...leaf(fields, file.lines, encoding), attachments: [file] };
}

/** Style 3 is an encoded word in quotes, which no standard allows and many programs write. */
function spellName(key: string, name: string, style: number): string[] {
  const isWord = style === 3 && /^\P{Cc}{1,15}$/u.test(name);
  return isWord ? [`${key}="${encodedWord(name, true).text}"`] : parameter(key, name, style);
}

/** A body from before MIME, with files uuencoded at its end. */
function withUuencoded({ body, text = [] }: Entity, contents: string[]): Entity {
  const digits = [...contents.flatMap((bytes, at) => uuencoded(`file${at}.bin`, bytes)), ""];
  return {
    fields: [],
    body: [...body.slice(0, -1), ...digits],
    text: [text[0] + digits.join("\n")],
    attachments: contents.map((bytes, at) => file(`file${at}.bin`, TYPES[0], [bytes])),
  };
}

/** Options of {@link messageArbitrary}. */
export interface MessageArbitraryOptions {
  /**
   * Also write mail from before MIME, uuencoded files, and lines that end with a bare CR. Default
   * true. Without them, a message has only forms that are in use today.
   */
  historical?: boolean | undefined;
}

/** A well-formed message, and what it holds. */
export interface MessageSample {
  /** The whole message. */
  bytes: Uint8Array;
  /** What `parseMessage` should find. */
  expected: {
    /** The plain text, with LF line ends. */
    text: string | null;
    /** The HTML, with LF line ends. */
    html: string | null;
    /** In order, each without its `part`. */
    attachments: Omit<Attachment, "part">[];
  };
  /** What its header should decode to. A field that is not stated here may be anything. */
  headers: Partial<DecodedHeaders>;
  /** What it says as a bounce, if it is one. */
  deliveryStatus: DeliveryStatus | null;
}

interface Message extends Entity {
  headers: MessageSample["headers"];
}

const MAX_DEPTH = 3;

/**
 * Whole messages paired with their text and attachments, which are built alongside the bytes and
 * owe nothing to the parser. They have nested multiparts, every transfer encoding, nine charsets,
 * flowed text, `cid:` images, awkward file names, attached messages and bounces. Several of them
 * form threads. They shrink towards one short text.
 */
export function messageArbitrary(options: MessageArbitraryOptions = {}): Arbitrary<MessageSample> {
  checkOptions(options);
  const { historical = true } = options;
  return combine([anyMessage(historical), newlineArbitrary(historical)], (message, newline) => {
    const { text = [], html = [], attachments = [], headers, deliveryStatus = null } = message;
    const bytesOf = (lines: string[]): Uint8Array => fromByteString(lines.join(newline));
    const expected = {
      text: text.length > 0 ? text.join("\n") : null,
      html: html.length > 0 ? html.join("\n") : null,
      attachments: attachments.map(({ lines, ...rest }) => ({ ...rest, content: bytesOf(lines) })),
    };
    return { bytes: bytesOf(linesOf(message)), expected, headers, deliveryStatus };
  });
}

function anyMessage(historical: boolean): Arbitrary<Message> {
  const encoding = fc.constantFrom(...(historical ? ENCODINGS : ENCODINGS.slice(0, -1)));
  const [file, image] = fileParts(encoding);
  const flowed = combine([passage, encoding, fc.nat(5), fc.boolean()], flowedPart);
  const plain = mostly(combine([passage, encoding], plainPart), 1, flowed);
  const html = combine([passage, encoding, upTo(2, image)], htmlPart);
  const report = combine([plain, deliveryStatus], bounce);
  const old = historical ? [combine([bareText, upTo(2, content)], withUuencoded)] : [];

  // A message keeps to one kind of text, or else some readers make up the missing version.
  const texts = [plain, html, combine([plain, html], alternatives)];
  let message = withHeader(plain);
  let bodies = texts;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const attachment = fc.oneof(file, file, image, message.map(attachedMessage));
    bodies = bodies.map((it, kind) => mostly(texts[kind], 1, mixed(it, attachment), mixed(it, it)));
    message = withHeader(mostly(bodies[0], 2, ...bodies, report, ...old));
  }
  return message;
}

function mixed(first: Arbitrary<Entity>, other: Arbitrary<Entity>): Arbitrary<Entity> {
  return combine([first, upTo(3, other), fc.boolean()], (lead, rest, hasPreamble) =>
    multipart("mixed", [lead, ...rest], hasPreamble ? ["This is a message in MIME format."] : []),
  );
}

/** Ids come from so small a pool that messages which are generated together answer each other. */
const messageId = fc.nat(15).map((number) => `${number}@example.org`);
const outcome = fc.constantFrom(
  { action: "failed", status: "5.1.1", diagnostic: "550 No such user" },
  { action: "failed", status: "5.0.0", diagnostic: null },
  { action: "delayed", status: "4.2.2", diagnostic: "452 Mailbox full; try later" },
);
const recipient = combine([values.addrSpec, outcome], (address, rest) => ({ address, ...rest }));
const deliveryStatus = fc.record({ recipients: oneTo(3, recipient), messageId });

const header = fc.record({
  from: values.mailbox(false),
  to: values.addressList(false),
  date: values.date(false),
  subject: values.subject,
  messageId,
  references: mostly(fc.constant<string[]>([]), 1, fc.uniqueArray(messageId, { maxLength: 3 })),
});

function withHeader(body: Arbitrary<Entity>): Arbitrary<Message> {
  return combine([body, header], (entity, { from, to, date, subject, messageId, references }) => {
    const inReplyTo = references.slice(-1);
    const mark = inReplyTo.length > 0 ? "Re: " : "";
    const fields = [
      `From: ${from.text}`,
      `To: ${to.text}`,
      `Date: ${date.text}`,
      `Subject: ${mark}${values.inUtf8(subject.text)}`,
      `Message-ID: <${messageId}>`,
      ...inReplyTo.flatMap((id) => [
        `In-Reply-To: <${id}>`,
        `References: <${references.join("> <")}>`,
      ]),
      ...(entity.fields.length > 0 ? ["MIME-Version: 1.0", ...entity.fields] : []),
    ];
    const decoded = subject.text === "" ? mark.trim() : mark + subject.value;
    const headers = { from: [from.value], to: to.value, date: date.value, subject: decoded };
    return { ...entity, fields, headers: { ...headers, messageId, inReplyTo, references } };
  });
}
