// A generator of whole messages, each with what a reader should find in it.

import fc, { type Arbitrary } from "fast-check";
import { checkOptions } from "../../document/arguments.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { fromByteString, toByteString } from "../../mail/byte-strings.js";
import type { DecodedHeaders } from "../../mail/headers.js";
import type { DeliveryStatus } from "../../mail/messages/delivery-status.js";
import type { Attachment } from "../../mail/messages/message.js";
import { mostly } from "../choices.js";
import {
  alternatives,
  attachedMessage,
  bareText,
  bounce,
  fileEntity,
  htmlEntity,
  multipart,
  sourceOf,
  textEntity,
  writtenName,
  type Encoding,
  type Entity,
} from "./entities.js";
import { unlabelledText, writtenText } from "./texts.js";
import * as values from "../header-values.js";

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

const ENCODINGS: Encoding[] = ["7bit", "8bit", "binary", "quoted-printable", "base64"];
const FILE_TYPES = ["application/octet-stream", "application/pdf", "image/gif", "text/plain"];
const MAX_DEPTH = 3;

/** Ids come from so small a pool that messages which are generated together answer each other. */
const messageId = fc.nat(15).map((number) => `${number}@example.org`);
const recipient = fc
  .record({
    address: values.mailbox(false).map(({ value }) => value.address),
    outcome: fc.constantFrom(
      { action: "failed", status: "5.1.1", diagnostic: "550 No such user" },
      { action: "failed", status: "5.0.0", diagnostic: null },
      { action: "delayed", status: "4.2.2", diagnostic: "452 Mailbox full; try later" },
    ),
  })
  .map(({ address, outcome }) => ({ address, ...outcome }));
const fileContent = fc.uint8Array({ maxLength: 120, size: "max" });

/**
 * Whole messages paired with their text and attachments, which are built alongside the bytes and
 * owe nothing to the parser. They have nested multiparts, every transfer encoding, nine charsets,
 * flowed text, `cid:` images, awkward file names, attached messages and bounces. Several of them
 * form threads. They shrink towards one short text.
 */
export function messageArbitrary(options: MessageArbitraryOptions = {}): Arbitrary<MessageSample> {
  checkOptions(options);
  const { historical = true } = options;
  const newlines = historical ? ["\r\n", "\n", "\r"] : ["\r\n", "\n"];
  return fc
    .tuple(anyMessage(historical), fc.constantFrom(...newlines))
    .map(([message, newline]) => {
      const written = message(newline, "0");
      const [text, html] = [written.text, written.html].map((all) =>
        all.length > 0 ? all.join("\n") : null,
      );
      const expected = { text, html, attachments: written.attachments };
      const { headers = {}, deliveryStatus = null } = written;
      return {
        bytes: fromByteString(sourceOf(written, newline)),
        expected,
        headers,
        deliveryStatus,
      };
    });
}

function anyMessage(historical: boolean): Arbitrary<Entity> {
  const encoding = fc.constantFrom(...ENCODINGS, ...(historical ? (["x-uuencode"] as const) : []));
  const file = fc.record({
    type: fc.constantFrom(...FILE_TYPES),
    name: fc.option(writtenName),
    content: fileContent,
    encoding,
    isNamedInType: fc.boolean(),
  });
  const attachedFile = file.map((choices) => fileEntity(choices, false));
  const image = file.map((choices) => fileEntity({ ...choices, type: "image/gif" }, true));
  const texts = textsOfEachKind(encoding, image);
  const bare = fc
    .tuple(unlabelledText, fc.array(fileContent, { maxLength: 2 }))
    .map(([text, files]) => bareText(text, files));

  const report = fc
    .tuple(texts[0], fc.array(recipient, { minLength: 1, maxLength: 3 }), messageId)
    .map(([note, recipients, id]) => bounce(note, { recipients, messageId: id }));

  let message = withHeader(texts[0]);
  let bodies = texts;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const others = [attachedFile, attachedFile, image, message.map(attachedMessage)];
    bodies = bodies.map((inner, kind) =>
      mostly(texts[kind], 1, mixed(inner, others), mixed(inner, [inner])),
    );
    message = withHeader(mostly(bodies[0], 2, ...bodies, report, ...(historical ? [bare] : [])));
  }
  return message;
}

/** Plain text, HTML, and both. A message keeps to one, or some readers make up the missing version. */
function textsOfEachKind(
  encoding: Arbitrary<Encoding>,
  image: Arbitrary<Entity>,
): Arbitrary<Entity>[] {
  const plain = fc
    .tuple(writtenText(["fixed", "flowed", "delsp"]), encoding)
    .map((choices) => textEntity("text", ...choices));
  const html = fc
    .tuple(writtenText(["fixed"]), encoding, fc.array(image, { maxLength: 2 }))
    .map((choices) => htmlEntity(...choices));
  return [plain, html, fc.tuple(plain, html).map((both) => alternatives(...both))];
}

function mixed(first: Arbitrary<Entity>, others: Arbitrary<Entity>[]): Arbitrary<Entity> {
  return fc
    .tuple(first, fc.array(fc.oneof(...others), { maxLength: 3 }), fc.boolean())
    .map(([lead, rest, hasPreamble]) => multipart("mixed", [lead, ...rest], hasPreamble));
}

function withHeader(body: Arbitrary<Entity>): Arbitrary<Entity> {
  const choices = fc.record({
    body,
    from: values.mailbox(false),
    to: values.addressList(false),
    date: values.date(false),
    subject: values.subject,
    id: messageId,
    references: mostly(fc.constant<string[]>([]), 1, fc.uniqueArray(messageId, { maxLength: 3 })),
  });
  return choices.map(
    ({ body: entity, from, to, date, subject, id, references }) =>
      (newline, path) => {
        const written = entity(newline, path);
        const inReplyTo = references.slice(-1);
        const mark = inReplyTo.length > 0 ? "Re: " : "";
        const own = [
          `From: ${from.text}`,
          `To: ${to.text}`,
          `Date: ${date.text}`,
          `Subject: ${mark}${toByteString(encodeUtf8(subject.text))}`,
          `Message-ID: <${id}>`,
          ...inReplyTo.flatMap((parent) => [
            `In-Reply-To: <${parent}>`,
            `References: <${references.join("> <")}>`,
          ]),
          ...(written.fields.length > 0 ? ["MIME-Version: 1.0"] : []),
        ];
        const ids = { messageId: id, inReplyTo, references };
        const decoded = subject.text === "" ? mark.trim() : mark + subject.value;
        const headers = {
          from: [from.value],
          to: to.value,
          date: date.value,
          subject: decoded,
          ...ids,
        };
        return { ...written, fields: [...own, ...written.fields], headers };
      },
  );
}
