// Tags gather a site's messages and documents across its folders: by month, sender, author and
// keyword. Each tag has an index page.

import { crc32 } from "../../format/bytes/checksums.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { clip } from "../display/wording.js";

/** Each kind of tag, with the name of the page that lists all tags of that kind. */
export const TAG_KINDS = {
  month: "Months",
  sender: "Senders",
  author: "Authors",
  keyword: "Keywords",
} as const;

export interface Tag {
  kind: keyof typeof TAG_KINDS;
  /** Names the tag's page, and so is safe as a file's name. Equal tags have equal ids. */
  id: string;
  label: string;
  /** A sender's name and login. Two addresses that share both belong to one person. */
  person?: string;
}

/** What the index of a month or a sender says of a message. */
export interface ListedMessage {
  anchor: string;
  subject: string;
  byline: string;
  /** Empty if it has no date. */
  day: string;
  /** Sorts messages by date. */
  order: string;
  tags: Tag[];
}

const MAX_LABEL = 100;
const MAX_TAGS = 40;
const MAX_ID = 40;

const MONTH_NAMES =
  "January February March April May June July August September October November December".split(
    " ",
  );
/** A host of the ARPANET or a registry of Grapevine. People had one login on many of these. */
const OLD_HOST = /(?:@[^.@]*(?:\.arpa)?|^([^.@]+)\.pa(?:@.*)?)$/i;
const BETWEEN_AUTHORS = /[,;&]|\b(?:and|with|et\.? al)\b\.?/;
/** A digit, a colon, an acronym or six words: the list has gone on to an employer or an address. */
const NOT_A_NAME = /[\d:]|\b[A-Z]{4}|(?:\S+\s+){5}/;

/** `day` is as in `1983-03-25`. */
export function monthTag(day: string): Tag {
  const [year, month] = day.split("-");
  const label = `${MONTH_NAMES[Number(month) - 1]} ${year}`;
  return tagOf("month", `${year}-${month}`, label);
}

/** `label` is as in `Ann Roe <ann@example.org>`, or just the address. */
export function senderTag(address: string, label: string): Tag {
  const person = /^.+ <[^%@]+/.exec(label)?.[0].toLowerCase();
  return { ...tagOf("sender", address.replace(OLD_HOST, "$1") || address, label), person };
}

/** `authors` is a document's line of authors, as it is written. */
export function documentTags(authors: string, keywords: readonly string[]): Tag[] {
  const parts = authors.replace(/\(.*?\)|<.*?>/g, "").split(BETWEEN_AUTHORS);
  const end = parts.findIndex((part, at) => at > 0 && NOT_A_NAME.test(part.trim()));
  const names = parts.slice(0, end < 0 ? undefined : end).map((part) => part.trim());
  const tags = [
    ...names.filter(Boolean).map((name) => tagOf("author", name.replaceAll(".", ""), name)),
    ...keywords.map((keyword) => tagOf("keyword", keyword, keyword)),
  ];
  return [...new Map(tags.map((tag) => [tag.id, tag])).values()].slice(0, MAX_TAGS);
}

function tagOf(kind: Tag["kind"], key: string, label: string): Tag {
  const folded = key.toLowerCase().replace(/\s+/g, "-").toWellFormed();
  const plain = folded.replace(/[^a-z\d]+/g, "-").slice(0, MAX_ID);
  // The checksum keeps apart keys that differ only in what a file's name can't hold.
  const suffix = plain === folded ? "" : `.${crc32(encodeUtf8(folded)).toString(36)}`;
  return { kind, id: `${kind}-${plain}${suffix}`, label: clip(label, MAX_LABEL) };
}
