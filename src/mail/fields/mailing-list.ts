import { readPhrase } from "../addresses/named-address.js";
import { decodeWords } from "../mime/encoded-words.js";
import { reporter } from "../problem.js";
import { tokenize } from "../tokens.js";

/** What the List- fields of RFC 2369 and 2919 say. Each list holds URLs, the preferred one first. */
export interface MailingList {
  /** The identifier in List-Id, without its angle brackets; `null` when there is none. */
  id: string | null;
  /** The description before that identifier, decoded; else `""`. */
  name: string;
  /** Where to get help. */
  help: string[];
  /** Where to join. */
  subscribe: string[];
  /** Where to leave. */
  unsubscribe: string[];
  /** Where to post; empty also when the field says `NO`. */
  post: string[];
  /** Where to reach whoever runs the list. */
  owner: string[];
  /** Where old messages are kept. */
  archive: string[];
}

const NAMED_ID = /<([^<>]*)>[^<>]*$/;
// A URL may hold commas and parentheses, so the lexer would cut it. Some lack their brackets.
const COMMENT_OR_URL = /\([^()]*\)|<([^<>]*)>|\b((?:mailto:|https?:\/\/)[^\s,<>]+)/gi;
const WHITE_SPACE = /\s/g;

/** `valuesOf` gives the values of the fields of a name. With no List- field the result is `null`. */
export function readMailingList(valuesOf: (name: string) => string[]): MailingList | null {
  let hasFields = false;
  const values = (suffix: string): string[] => {
    const found = valuesOf(`list-${suffix}`);
    hasFields ||= found.length > 0;
    return found;
  };
  const urls = (suffix: string): string[] => values(suffix).flatMap(readUrls);
  const list = {
    ...readListId(values("id")[0] ?? ""),
    help: urls("help"),
    subscribe: urls("subscribe"),
    unsubscribe: urls("unsubscribe"),
    post: urls("post"),
    owner: urls("owner"),
    archive: urls("archive"),
  };
  return hasFields ? list : null;
}

function readListId(value: string): Pick<MailingList, "id" | "name"> {
  const text = value.includes("<") ? value : decodeWords(value);
  const match = NAMED_ID.exec(text);
  if (!match) return /^\S+$/.test(text) ? { id: text, name: "" } : { id: null, name: text };
  const name = readPhrase(tokenize(text.slice(0, match.index), reporter()), reporter());
  return { id: match[1].replace(WHITE_SPACE, "") || null, name };
}

function readUrls(value: string): string[] {
  const text = value.startsWith("=?") ? decodeWords(value) : value;
  const urls = Array.from(text.matchAll(COMMENT_OR_URL), (found) => found[1] ?? found[2] ?? "");
  return urls.map((url) => url.replace(WHITE_SPACE, "")).filter((url) => url !== "");
}
