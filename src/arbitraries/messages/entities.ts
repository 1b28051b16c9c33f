// The parts of a message, each written together with what a reader should find in it.

import { fromByteString, toByteString } from "../../mail/byte-strings.js";
import type { Attachment } from "../../mail/messages/message.js";
import { encoded, type Encoding, uuencoded } from "./encodings.js";
import type { WrittenName } from "./file-names.js";
import type { WrittenText } from "./texts.js";

export type ExpectedAttachment = Omit<Attachment, "part">;

/** Its fields and its body are byte strings. */
export interface WrittenEntity {
  fields: string[];
  body: string;
  text: string[];
  html: string[];
  attachments: ExpectedAttachment[];
}

/** `path` tells it from each other entity of the message. */
export type Entity = (newline: string, path: string) => WrittenEntity;

export interface FileChoices {
  type: string;
  name: WrittenName | null;
  content: Uint8Array;
  encoding: Encoding;
  /** Whether the name is a parameter of the type, as before RFC 2183. */
  isNamedInType: boolean;
}

const NOTHING = { text: [], html: [], attachments: [] };
const EIGHT_BIT = /[\x80-\xff]/;
/** What a line of 7bit or 8bit may not hold. */
const NOT_IN_LINE = /[\0\r\n]/;

export function sourceOf({ fields, body }: WrittenEntity, newline: string): string {
  return [...fields, "", body].join(newline);
}

export function textEntity(
  version: "text" | "html",
  written: WrittenText,
  chosen: Encoding,
): Entity {
  const { text, lines, parameters } = written;
  const encoding = chosen === "7bit" && EIGHT_BIT.test(lines.join("")) ? "8bit" : chosen;
  const fields = [
    `Content-Type: text/${version === "text" ? "plain" : "html"}${parameters}`,
    `Content-Transfer-Encoding: ${encoding}`,
  ];
  return (newline) => ({
    ...NOTHING,
    fields,
    body: encoded(lines, encoding, newline),
    [version]: [text],
  });
}

export function fileEntity(choices: FileChoices, inline: boolean): Entity {
  const { type, name, content, isNamedInType } = choices;
  const bytes = toByteString(content);
  const encoding = canHold(choices.encoding, bytes) ? choices.encoding : "base64";
  return (newline, path) => {
    const contentId = inline ? `part${path}@example.org` : null;
    const named = (parameter: string, isHere: boolean): string =>
      (name && isHere ? name.spell(parameter) : []).map((each) => `;${newline} ${each}`).join("");
    const fields = [
      `Content-Type: ${type}${named("name", isNamedInType)}`,
      `Content-Disposition: ${inline ? "inline" : "attachment"}${named("filename", !isNamedInType)}`,
      `Content-Transfer-Encoding: ${encoding}`,
      ...(inline ? [`Content-ID: <${contentId}>`] : []),
    ];
    const attachments = [{ filename: name?.name ?? null, type, contentId, inline, content }];
    return { ...NOTHING, fields, body: encoded([bytes], encoding, newline), attachments };
  };
}

export function attachedMessage(message: Entity): Entity {
  return (newline, path) => {
    const body = sourceOf(message(newline, path), newline);
    const type = "message/rfc822";
    const fields = [`Content-Type: ${type}`, "Content-Disposition: attachment"];
    return { ...NOTHING, fields, body, attachments: [plainAttachment(null, type, body)] };
  };
}

export function multipart(subtype: string, parts: Entity[], hasPreamble = false): Entity {
  return (newline, path) => {
    const boundary = `=_${path}_`;
    const written = parts.map((part, index) => part(newline, `${path}.${index}`));
    const lines = [
      ...(hasPreamble ? ["This is a message in MIME format."] : []),
      ...written.flatMap((part) => [`--${boundary}`, sourceOf(part, newline)]),
      `--${boundary}--`,
      "",
    ];
    return {
      fields: [`Content-Type: multipart/${subtype};${newline} boundary="${boundary}"`],
      body: lines.join(newline),
      text: written.flatMap(({ text }) => text),
      html: written.flatMap(({ html }) => html),
      attachments: written.flatMap(({ attachments }) => attachments),
    };
  };
}

/** A body from before MIME, with files uuencoded at its end. */
export function bareText({ text, lines }: WrittenText, files: Uint8Array[]): Entity {
  const contents = files.map(toByteString);
  const digits = contents.flatMap((bytes, index) => uuencoded(`file${index}.bin`, bytes));
  return (newline) => ({
    fields: [],
    body: [...lines.slice(0, -1), ...digits, ""].join(newline),
    text: [text + digits.map((line) => `${line}\n`).join("")],
    html: [],
    attachments: contents.map((bytes, index) =>
      plainAttachment(`file${index}.bin`, "application/octet-stream", bytes),
    ),
  });
}

function plainAttachment(filename: string | null, type: string, bytes: string): ExpectedAttachment {
  return { filename, type, contentId: null, inline: false, content: fromByteString(bytes) };
}

function canHold(encoding: Encoding, bytes: string): boolean {
  if (encoding === "7bit" && EIGHT_BIT.test(bytes)) return false;
  if (encoding === "7bit" || encoding === "8bit") return !NOT_IN_LINE.test(bytes);
  // Beside a newline of the message, a CR or an LF could be half of a CRLF.
  return encoding !== "binary" || !/^[\r\n]|\r$/.test(bytes);
}
