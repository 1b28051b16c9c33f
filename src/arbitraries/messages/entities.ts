// The parts of a message, each written together with what a reader should find in it.

import fc, { type Arbitrary } from "fast-check";
import { hex } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { EIGHT_BIT, fromByteString, toByteString } from "../../mail/byte-strings.js";
import type { DecodedHeaders } from "../../mail/headers.js";
import type { DeliveryStatus } from "../../mail/messages/delivery-status.js";
import type { Attachment } from "../../mail/messages/message.js";
import { quoted } from "../../mail/writing/words.js";
import type { WrittenText } from "./texts.js";

type ExpectedAttachment = Omit<Attachment, "part">;

/** Its fields and its body are byte strings. */
export interface WrittenEntity {
  fields: string[];
  body: string;
  text: string[];
  html: string[];
  attachments: ExpectedAttachment[];
  /** Of a whole message. */
  headers?: Partial<DecodedHeaders>;
  deliveryStatus?: DeliveryStatus;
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

/** The text as paragraphs of HTML, followed by the images, which it shows by their `cid:` URLs. */
export function htmlEntity(written: WrittenText, encoding: Encoding, images: Entity[]): Entity {
  const words = written.text.split("\n").map((line) => line.replace(/\s+/g, " ").trim());
  return (newline, path) => {
    const tags = images.map((_, index) => `<img src="cid:${contentIdAt(`${path}.${index + 1}`)}">`);
    const page = (lines: string[]): string[] => [
      ...lines
        .filter((line) => line.trim() !== "")
        .map((line) => `<p>${line.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</p>`),
      `<div>${tags.join("")}</div>`,
      "",
    ];
    const text = page(written.text.split("\n")).join("\n");
    const html = textEntity("html", { ...written, text, lines: page(written.lines) }, encoding);
    const entity = images.length === 0 ? html : multipart("related", [html, ...images]);
    return { ...entity(newline, path), text: [words.filter(Boolean).join("\n\n")] };
  };
}

/** A reader takes its text from the HTML only if the plain text is blank. */
export function alternatives(plain: Entity, html: Entity): Entity {
  return (newline, path) => {
    const both = multipart("alternative", [plain, html])(newline, path);
    return { ...both, text: [both.text[both.text[0].trim() === "" ? 1 : 0]] };
  };
}

/** A report of RFC 3464, which returns the header of the message that it is about. */
export function bounce(note: Entity, deliveryStatus: DeliveryStatus): Entity {
  const report = deliveryStatus.recipients.flatMap(({ address, action, status, diagnostic }) => [
    "",
    `Final-Recipient: rfc822; ${address}`,
    `Action: ${action}`,
    `Status: ${status}`,
    ...(diagnostic === null ? [] : [`Diagnostic-Code: smtp; ${diagnostic}`]),
  ]);
  const parts = [
    note,
    attachedLines("message/delivery-status", ["Reporting-MTA: dns; example.org", ...report]),
    attachedLines("text/rfc822-headers", [`Message-ID: <${deliveryStatus.messageId}>`]),
  ];
  const whole = multipart("report; report-type=delivery-status", parts);
  return (newline, path) => ({ ...whole(newline, path), deliveryStatus });
}

function attachedLines(type: string, lines: string[]): Entity {
  return (newline) => {
    const body = [...lines, ""].join(newline);
    const attachments = [plainAttachment(null, type, body)];
    return { ...NOTHING, fields: [`Content-Type: ${type}`], body, attachments };
  };
}

function contentIdAt(path: string): string {
  return `part${path}@example.org`;
}

export function fileEntity(choices: FileChoices, inline: boolean): Entity {
  const { type, name, content, isNamedInType } = choices;
  const bytes = toByteString(content);
  const encoding = canHold(choices.encoding, bytes) ? choices.encoding : "base64";
  return (newline, path) => {
    const contentId = inline ? contentIdAt(path) : null;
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

export type Encoding = "7bit" | "8bit" | "binary" | "quoted-printable" | "base64" | "x-uuencode";

/** `lines` are joined by `newline`, which is the message's own. */
function encoded(lines: string[], encoding: Encoding, newline: string): string {
  switch (encoding) {
    case "quoted-printable":
      return lines.map((line) => quotedPrintable(line).join(`=${newline}`)).join(newline);
    case "base64":
      return piecesOf(btoa(lines.join("\r\n")), 76).join(newline) + newline;
    case "x-uuencode":
      return uuencoded("file", lines.join("\r\n")).join(newline) + newline;
    default:
      return lines.join(newline);
  }
}

/** The lines of a uuencoded file. */
function uuencoded(name: string, bytes: string): string[] {
  const digit = (bits: number): string => String.fromCharCode(0x20 + (bits & 0x3f || 0x40));
  const group = (three: string): string => {
    const [a, b, c] = [0, 1, 2].map((at) => three.charCodeAt(at) || 0);
    return [a >> 2, (a << 4) | (b >> 4), (b << 2) | (c >> 6), c].map(digit).join("");
  };
  const line = (piece: string): string =>
    digit(piece.length) + piecesOf(piece, 3).map(group).join("");
  return [`begin 644 ${name}`, ...piecesOf(bytes, 45).map(line), "`", "end"];
}

function piecesOf(text: string, length: number): string[] {
  return text.match(new RegExp(`[^]{1,${length}}`, "g")) ?? [];
}

/** One line, in the pieces between its soft breaks. */
function quotedPrintable(line: string): string[] {
  const escaped = line.replace(/[^ -<>-~]| $/g, (byte) => `=${hex(byte.charCodeAt(0))}`);
  return escaped.match(/(?:=..|[^=]){1,25}/g) ?? [];
}

export interface WrittenName {
  name: string;
  /** The parameters that give it, under the name `filename` or `name`. */
  spell: (parameter: string) => string[];
}

const NAMES = [
  ...["a.bin", "two words.txt", 'say "no"; twice.txt', "100%25.txt", "résumé.pdf", "日本語.doc"],
  ...["../up.txt", "/tmp/top", "C:\\dos\\run.bat", "..", ".profile", "-rf", "CON", "nul.txt"],
  ...["nul\0byte", "back\\", "\u202egpj.exe", "<b>.html", `${"long".repeat(75)}.txt`],
];
const FITS_IN_QUOTES = /^[ -~]{1,60}$/;
const FITS_IN_WORD = /^\P{Cc}{1,15}$/u;

export const writtenName: Arbitrary<WrittenName> = fc
  .tuple(fc.constantFrom(...NAMES), fc.constantFrom("quoted", "extended", "word"))
  .map(([name, style]) => ({
    name,
    spell(parameter) {
      if (style === "quoted" && FITS_IN_QUOTES.test(name)) {
        return [`${parameter}=${quoted(name)}`];
      }
      const bytes = toByteString(encodeUtf8(name));
      const isWord = style === "word" && FITS_IN_WORD.test(name);
      return isWord ? [`${parameter}="=?utf-8?B?${btoa(bytes)}?="`] : extended(parameter, bytes);
    },
  }));

/** RFC 2231, in sections so short that a character may span two. */
function extended(parameter: string, bytes: string): string[] {
  const sections = piecesOf(bytes, 10).map((piece) =>
    piece.replace(/[^\w.-]/g, (byte) => `%${hex(byte.charCodeAt(0))}`),
  );
  if (sections.length === 1) return [`${parameter}*=utf-8''${sections[0]}`];
  return sections.map((text, at) => `${parameter}*${at}*=${at === 0 ? "utf-8''" : ""}${text}`);
}
