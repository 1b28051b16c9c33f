// Bounces: the delivery reports of RFC 3464 and 6533, which say who did not get a message and why.

import { encodeUtf8 } from "../../format/characters/unicode.js";
import { flattenAddresses, parseAddressList } from "../addresses/address-list.js";
import type { HeaderField } from "../header-block.js";
import { parseHeaders } from "../headers.js";
import { withLineFeeds } from "../lines.js";
import { decodeUnstated } from "../mime/charset.js";
import { decodeWords } from "../mime/encoded-words.js";
import { ignore } from "../problem.js";
import type { MimePart } from "./mime-part.js";
import { decoderFor } from "./transfer-encodings.js";

/** What a delivery report says. */
export interface DeliveryStatus {
  /** Each recipient that it tells about. */
  recipients: Recipient[];
  /** The id of the message that it is about, without angle brackets; `null` if it names none. */
  messageId: string | null;
}

/** What became of a message for one recipient. */
export interface Recipient {
  /** The address to which delivery was tried, without its type or angle brackets. */
  address: string;
  /** The address that the sender wrote, such as an alias. Present only where it is another. */
  originalAddress?: string;
  /** `failed`, `delayed`, `delivered`, `relayed` or `expanded`; `""` if the report does not say. */
  action: string;
  /** A code of RFC 3463, such as `5.1.1`. One that starts with 5 is permanent. */
  status: string | null;
  /** What the receiving server said, such as `550 No such user`. */
  diagnostic: string | null;
}

const NO_LIMIT = { maxHeaderBytes: Infinity };
const REPORT = /^message\/(?:global-)?delivery-status$/;
const RETURNED_HEADER = /^(?:text|message)\/(?:rfc822|global)-headers?$/;
const RECIPIENT_FIELDS = /^(?:(?:final|original)-recipient|action|status|diagnostic-code)$/;
/** Such as `rfc822;` before an address, or `smtp;` before a diagnostic. */
const TYPE = /^[a-z][\w-]*\s*;\s*/i;
/** How RFC 6533 writes a character of an address in ASCII. */
const ESCAPED_CHARACTER = /\\x\{((?:10|[\da-f])?[\da-f]{2,4})\}/gi;

/** A report inside an attached message was forwarded, and is not this message's. */
export function readDeliveryStatus(root: MimePart): DeliveryStatus | null {
  const leaves = leavesOf(root);
  const reports = leaves.filter(({ type }) => REPORT.test(type)).map(fieldsOfReport);
  if (reports.length === 0) return null;
  const returned = leaves.find(({ type, message }) => message ?? RETURNED_HEADER.test(type));
  const headers =
    returned && (returned.message?.headers ?? parseHeaders(returned.content, NO_LIMIT));
  return {
    recipients: reports.flatMap(recipientsIn),
    messageId: headers?.messageId ?? root.headers.inReplyTo[0] ?? null,
  };
}

function leavesOf(part: MimePart): MimePart[] {
  return part.parts.length > 0 ? part.parts.flatMap(leavesOf) : [part];
}

function fieldsOfReport({ text }: MimePart): HeaderField[] {
  // Some filters take the first group of fields for a header, and encode the rest as its body.
  const first = parseHeaders(text, NO_LIMIT);
  const body = encodeUtf8(text.slice(first.bodyOffset));
  const decoded = decoderFor(first, ignore)?.(body, ignore);
  // Blank lines should part the recipients, but servers leave them out or add more.
  const fields = decoded ? withLineFeeds(decodeUnstated(decoded)) : text;
  return parseHeaders(fields.replace(/\n\s*\n/g, "\n"), NO_LIMIT).fields;
}

/** A field that occurs again starts the next recipient. */
function recipientsIn(fields: HeaderField[]): Recipient[] {
  const groups: Record<string, string | undefined>[] = [{}];
  for (const { name, value } of fields) {
    const key = name.toLowerCase();
    if (!RECIPIENT_FIELDS.test(key)) continue;
    if (key in groups[groups.length - 1]) groups.push({});
    groups[groups.length - 1][key] = value;
  }
  return groups.flatMap((group) => {
    const originalAddress = addressIn(group["original-recipient"]);
    const address = addressIn(group["final-recipient"]) || originalAddress;
    const isAlias = originalAddress && originalAddress.toLowerCase() !== address.toLowerCase();
    if (address === "") return [];
    return {
      address,
      ...(isAlias && { originalAddress }),
      action: /^\w*/.exec(group.action ?? "")![0].toLowerCase(),
      status: /\d\.\d{1,3}\.\d{1,3}/.exec(group.status ?? "")?.[0] ?? null,
      diagnostic: group["diagnostic-code"]?.replace(TYPE, "").replace(/\s+/g, " ") || null,
    };
  });
}

function addressIn(field = ""): string {
  const written = decodeWords(field).replace(TYPE, "");
  const address = written.replace(ESCAPED_CHARACTER, (_, digits: string) =>
    String.fromCodePoint(parseInt(digits, 16)),
  );
  const [mailbox, another] = flattenAddresses(parseAddressList(address));
  // Other kinds of recipient, such as a program or an X.400 name, stay as written.
  return !another && mailbox?.address.includes("@") ? mailbox.address : address;
}
