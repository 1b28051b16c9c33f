// A generator of whole messages, each with what a reader should find in it.

import fc, { type Arbitrary } from "fast-check";
import { checkOptions } from "../../document/arguments.js";
import { fromByteString } from "../../mail/byte-strings.js";
import type { Attachment } from "../../mail/messages/message.js";
import { mostly } from "../choices.js";
import {
  attachedMessage,
  bareText,
  fileEntity,
  multipart,
  sourceOf,
  textEntity,
  writtenName,
  type Encoding,
  type Entity,
} from "./entities.js";
import { unlabelledText, writtenText } from "./texts.js";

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
}

const ENCODINGS: Encoding[] = ["7bit", "8bit", "binary", "quoted-printable", "base64"];
const FILE_TYPES = ["application/octet-stream", "application/pdf", "image/gif", "text/plain"];
const SENDERS = [
  "ann@example.org",
  "Bo Roe <bo@example.org>",
  "=?utf-8?Q?Zo=C3=AB?= <zoe@example.org>",
];
const SUBJECTS = ["Lunch", "Re: Lunch", "=?iso-8859-1?Q?Caf=E9?="];
const MAX_DEPTH = 3;

const fileContent = fc.uint8Array({ maxLength: 120, size: "max" });

/**
 * Whole messages paired with their text and attachments, which are built alongside the bytes and
 * owe nothing to the parser. They have nested multiparts, every transfer encoding, nine charsets,
 * flowed text, awkward file names and attached messages, and shrink towards one short text.
 */
export function messageArbitrary(options: MessageArbitraryOptions = {}): Arbitrary<MessageSample> {
  checkOptions(options);
  const { historical = true } = options;
  const newlines = historical ? ["\r\n", "\n", "\r"] : ["\r\n", "\n"];
  return fc
    .tuple(anyMessage(historical), fc.constantFrom(...newlines))
    .map(([message, newline]) => {
      const written = message(newline, "0");
      const [text, html] = [written.text, written.html].map((all) => all.join("\n") || null);
      const expected = { text, html, attachments: written.attachments };
      return { bytes: fromByteString(sourceOf(written, newline)), expected };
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

  let message = withHeader(texts[0]);
  let bodies = texts;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const others = [attachedFile, attachedFile, image, message.map(attachedMessage)];
    bodies = bodies.map((inner, kind) =>
      mostly(texts[kind], 1, mixed(inner, others), mixed(inner, [inner])),
    );
    message = withHeader(mostly(bodies[0], 2, ...bodies, ...(historical ? [bare] : [])));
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
    .map(([text, chosen, images]) => {
      const page = textEntity("html", text, chosen);
      return images.length === 0 ? page : multipart("related", [page, ...images]);
    });
  return [plain, html, fc.tuple(plain, html).map((both) => multipart("alternative", both))];
}

function mixed(first: Arbitrary<Entity>, others: Arbitrary<Entity>[]): Arbitrary<Entity> {
  return fc
    .tuple(first, fc.array(fc.oneof(...others), { maxLength: 3 }), fc.boolean())
    .map(([lead, rest, hasPreamble]) => multipart("mixed", [lead, ...rest], hasPreamble));
}

function withHeader(body: Arbitrary<Entity>): Arbitrary<Entity> {
  const choices = fc.record({
    body,
    from: fc.constantFrom(...SENDERS),
    subject: fc.constantFrom(...SUBJECTS),
    seconds: fc.integer({ min: 0, max: 1e9 }),
  });
  return choices.map(({ body: entity, from, subject, seconds }) => (newline, path) => {
    const written = entity(newline, path);
    const date = new Date(Date.UTC(1983, 3, 5, 0, 0, seconds))
      .toUTCString()
      .replace("GMT", "+0000");
    const own = [`From: ${from}`, "To: cy@example.org", `Date: ${date}`, `Subject: ${subject}`];
    if (written.fields.length > 0) own.push("MIME-Version: 1.0");
    return { ...written, fields: [...own, ...written.fields] };
  });
}
