import { parseAddressList } from "../addresses/address-list.js";
import { parseDate } from "../dates/date.js";
import { decodeWords } from "../mime/encoded-words.js";
import { parseParameters } from "../mime/parameters.js";
import { reporter, type ValueOptions } from "../problem.js";
import { joinTight, tokenize } from "../tokens.js";
import { parseListId, parseUrls } from "./mailing-list.js";
import { parseMessageIds, parseOneId } from "./message-ids.js";
import { parseReceived } from "./received.js";
import type { Syntax } from "./syntax.js";

/** What a value means, in each syntax. */
export const READERS = {
  addresses: parseAddressList,
  id: parseOneId,
  ids: parseMessageIds,
  date: parseDate,
  parameters: parseParameters,
  list: parseListId,
  urls: parseUrls,
  trace: parseReceived,
  tokens: (text: string) => joinTight(tokenize(text, reporter())),
  text: decodeWords,
} satisfies Record<Syntax, (text: string, options?: ValueOptions) => unknown>;

export type Meaning<Of extends Syntax> = ReturnType<(typeof READERS)[Of]>;
