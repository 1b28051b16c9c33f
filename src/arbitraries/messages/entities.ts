// The parts of a message, each written together with what a reader should find in it.

import type { DeliveryStatus } from "../../mail/messages/delivery-status.js";
import type { Attachment } from "../../mail/messages/message.js";
import { encode } from "./encodings.js";

/** Its lines are byte strings. They get their ends only when the whole message is joined. */
export interface Entity {
  fields: string[];
  body: string[];
  text?: string[];
  html?: string[];
  attachments?: File[];
  deliveryStatus?: DeliveryStatus;
}

export interface File extends Omit<Attachment, "part" | "content"> {
  lines: string[];
}

export function linesOf({ fields, body }: Entity): string[] {
  return [...fields, "", ...body];
}

export function leaf(fields: string[], lines: string[], wanted: string): Entity {
  const [encoding, body] = encode(lines, wanted);
  return { fields: [...fields, `Content-Transfer-Encoding: ${encoding}`], body };
}

export function multipart(subtype: string, parts: Entity[], preamble: string[] = []): Entity {
  const inner = parts.flatMap(linesOf);
  let boundary = "=_0_";
  while (inner.includes(`--${boundary}`)) boundary = boundary.replace("0", "0.0");
  const delimited = parts.flatMap((part) => [`--${boundary}`, ...linesOf(part)]);
  return {
    fields: [`Content-Type: multipart/${subtype};`, ` boundary="${boundary}"`],
    body: [...preamble, ...delimited, `--${boundary}--`, ""],
    text: parts.flatMap(({ text = [] }) => text),
    html: parts.flatMap(({ html = [] }) => html),
    attachments: parts.flatMap(({ attachments = [] }) => attachments),
  };
}

export function attachedMessage(message: Entity): Entity {
  return attachedLines("message/rfc822", linesOf(message), "Content-Disposition: attachment");
}

/** A report of RFC 3464, which returns the header of the message that it is about. */
export function bounce(note: Entity, deliveryStatus: DeliveryStatus): Entity {
  const report = deliveryStatus.recipients.flatMap(({ address, action, status, diagnostic }) => [
    `Final-Recipient: rfc822; ${address}`,
    `Action: ${action}`,
    `Status: ${status}`,
    ...(diagnostic === null ? [] : [`Diagnostic-Code: smtp; ${diagnostic}`]),
    "",
  ]);
  const parts = [
    note,
    attachedLines("message/delivery-status", ["Reporting-MTA: dns; example.org", "", ...report]),
    attachedLines("text/rfc822-headers", [`Message-ID: <${deliveryStatus.messageId}>`, ""]),
  ];
  return { ...multipart("report; report-type=delivery-status", parts), deliveryStatus };
}

function attachedLines(type: string, body: string[], ...fields: string[]): Entity {
  return {
    fields: [`Content-Type: ${type}`, ...fields],
    body,
    attachments: [file(null, type, body)],
  };
}

export function file(filename: string | null, type: string, lines: string[]): File {
  return { filename, type, contentId: null, inline: false, lines };
}
