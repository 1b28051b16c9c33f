import { crc32 } from "../../../format/bytes/checksums.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { flattenAddresses } from "../../../mail/messages/flatten-addresses.js";
import { NO_HOST } from "../../../mail/writing/address-words.js";
import type { OpenedMessage } from "./open-message.js";

/**
 * Names each message by its day and a hash of what it is, such as `m-19830405-1c291ca3`. So a link
 * lasts when the mailbox grows, is sorted, or is converted to another format.
 */
export class Anchors {
  readonly #uses = new Map<string, number>();

  /** Copies of a message are told apart by the order in which they are asked for. */
  nameOf({ headers, text }: OpenedMessage): string {
    const { date, subject, messageId, from } = headers;
    const time = date?.date.toISOString() ?? "";
    const authors = flattenAddresses(from).map(({ name, address }) => address || name);
    const identity = messageId ? [gistOf(messageId)] : [...authors.map(gistOf), text.trim()];
    const hash = crc32(encodeUtf8([time, subject, ...identity].join("\n")));
    const day = time.slice(0, 10).replace(/\D/g, "") || "0";
    const name = `m-${day}-${hash.toString(16).padStart(8, "0")}`;
    const use = (this.#uses.get(name) ?? 0) + 1;
    this.#uses.set(name, use);
    return use === 1 ? name : `${name}-${use}`;
  }
}

/** An old id or address, without what it gains when it is rewritten by today's rules. */
function gistOf(name: string): string {
  return name
    .replace(`@${NO_HOST}`, "")
    .replace(/%([\dA-F]{2})/g, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)))
    .replace(/[\s"\\]/g, "");
}
