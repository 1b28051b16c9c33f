// The nodes that show one message: a heading, and what stands under it.

import type { Property, TiogaNode } from "../../../document/node.js";
import { flattenAddresses, type Address } from "../../../mail/addresses/address-list.js";
import { MINUTE } from "../../../mail/dates/date.js";
import type { MailHeaders } from "../../../mail/headers.js";
import type { Attachment } from "../../../mail/messages/message.js";
import { decodeWords } from "../../../mail/mime/encoded-words.js";
import { counted } from "../../display/wording.js";
import { MAIL_PROPS } from "./properties.js";

/** Where a message came from. */
export interface Origin {
  file?: string | undefined;
  offset?: number | undefined;
}

const NO_SUBJECT = "(no subject)";
const LEADING_BLANK_LINES = /^\s*\n/;

export function headingOf(headers: MailHeaders, anchor: string): TiogaNode {
  const subject = subjectOf(headers);
  const authors = headers.from.length > 0 ? headers.from : headers.sender;
  const mailboxes = flattenAddresses(authors);
  const names = mailboxes.map(({ name, address }) => name || address);
  const clock = writersClock(headers);
  const time = clock?.toUTCString().replace(/^\w+, 0?|:\d\d GMT$/g, "");
  const byline = [...names, time].filter(Boolean).join(", ");
  const props = propsOf({
    anchor,
    subject,
    from: oneLine(spelled(authors)),
    sender: oneLine(mailboxes[0]?.address || (mailboxes[0]?.name ?? "")),
    day: clock?.toISOString().split("T")[0],
    date: headers.date?.date.toISOString(),
  });
  return { text: oneLine(byline ? `${subject} — ${byline}` : subject), format: "head", props };
}

/** For the missing parent of some replies. */
export function placeholderFor(firstReply: MailHeaders): TiogaNode {
  const subject = subjectOf(firstReply);
  return { text: subject, format: "head", props: propsOf({ subject }) };
}

/** What stands under a message's heading. `items` list its attachments. */
export function nodesOf(
  { headers, note, text }: { headers: MailHeaders; note?: string; text: string },
  items: TiogaNode[],
  { file, offset }: Origin,
): TiogaNode[] {
  const fields = Object.entries({
    From: spelled(headers.from),
    Sender: spelled(headers.sender),
    To: spelled(headers.to),
    Cc: spelled(headers.cc),
    Newsgroups: decodeWords(headers.get("newsgroups") ?? ""),
    Date: headers.get("date") ?? "",
  }).flatMap(([name, value]) => (value ? oneLine(`${name}: ${value}`) : []));
  const place = offset === undefined ? "" : ` at offset ${offset}`;
  const origin = file !== undefined || place ? `From ${file ?? "its mailbox"}${place}` : "";
  return [
    { text: fields.join("\n"), format: "note" },
    { text: oneLine(note ?? ""), format: "note" },
    // This format is shown as it stands, in a fixed pitch.
    { text: text.trimEnd().replace(LEADING_BLANK_LINES, "").toWellFormed(), format: "ascii" },
    ...items,
    { text: oneLine(origin), format: "note", props: propsOf({ file, offset: offset?.toString() }) },
  ].filter((node) => node.text !== "");
}

export function itemOf({ filename, type, content }: Attachment): TiogaNode {
  const facts = `${filename ?? "(no name)"} (${type}, ${counted(content.length, "byte")})`;
  return { text: `•\t${oneLine(`Attachment: ${facts}`)}`, format: "item" };
}

function subjectOf({ subject }: MailHeaders): string {
  return oneLine(subject ?? "") || NO_SUBJECT;
}

/** A date whose UTC fields are what the writer's clock showed. */
function writersClock({ date }: MailHeaders): Date | undefined {
  return date ? new Date(date.date.getTime() + (date.offsetMinutes ?? 0) * MINUTE) : undefined;
}

function spelled(list: Address[]): string {
  const each = list.map((entry) => {
    if ("group" in entry) return `${entry.group}: ${spelled(entry.members)};`;
    return entry.name && entry.address
      ? `${entry.name} <${entry.address}>`
      : entry.name || entry.address;
  });
  return each.join(", ");
}

function propsOf(values: { [Key in keyof typeof MAIL_PROPS]?: string | undefined }): Property[] {
  return Object.entries(values).flatMap(([key, value]) =>
    value ? { name: MAIL_PROPS[key as keyof typeof MAIL_PROPS], value: value.toWellFormed() } : [],
  );
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim().toWellFormed();
}
