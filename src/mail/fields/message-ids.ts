import { closingBracket } from "../addresses/list-items.js";
import { isArpanetHost } from "../addresses/period-names.js";
import { unfold } from "../folding.js";
import { replaceEncodedWords } from "../mime/encoded-words.js";
import { type Report, reporter, type ValueOptions } from "../problem.js";
import { asWritten, type FieldToken, isDotted, joinTight, tokenize, unquote } from "../tokens.js";

const BARE_ID = /^[^@"<>]+@[^@"<>]+$/;
const ENCODED_ID = /(?<=^[ \t]{0,80}|>[ \t,]{0,80})=\?/;
// After `from`, these are no author.
const STARTS_DATE =
  /^(?:\d|(?:(?:mon|tues|wednes|thurs|fri|satur|sun|yester|to)day|last|this|earlier)\b|[a-z]{3,9} [,.]? ?\d)/i;
// CMU's ids start with a date, and have blanks of their own.
const DATED_ID = /^\d\d? ?[a-z]{3} ?\d\d\b/i;
const ENDS_AUTHOR = /^(?:of|on|dated)$/i;

/**
 * Reads the ids in a Message-ID, In-Reply-To or References field, without their angle brackets.
 * Prose around them, such as `Your message of 5 Apr 83`, is passed over.
 */
export function parseMessageIds(text: string, options?: ValueOptions): string[] {
  const report = reporter(options);
  let tokens = tokenize(withWordsDecoded(unfold(text), report), report);
  // Xerox's gateways put quotes around the brackets.
  if (tokens.length === 1 && tokens[0].text.startsWith('"<')) {
    tokens = tokenize(unquote(tokens[0]), report);
  }
  return tokens.some(({ kind }) => kind === "<")
    ? readBracketedIds(tokens, report)
    : readBareIds(tokens, report);
}

/** Some mailers encode a long id, brackets and all. Inside brackets such text is the id itself. */
function withWordsDecoded(text: string, report: Report): string {
  const from = text.search(ENCODED_ID);
  return from < 0 ? text : text.slice(0, from) + replaceEncodedWords(text.slice(from), report);
}

function readBracketedIds(tokens: FieldToken[], report: Report): string[] {
  const ids: string[] = [];
  // In `Msg of 5 Apr 83 from Ann <ABR at MIT-MC>` the brackets hold an address.
  let inAuthor = false;
  for (let index = 0; index < tokens.length; index++) {
    const { kind, text } = tokens[index];
    if (kind === "atom") {
      inAuthor = inAuthor ? !ENDS_AUTHOR.test(text) : startsAuthor(tokens, index);
    }
    if (kind !== "<") continue;
    const close = closingBracket(tokens, index);
    if (close === undefined) {
      let to = index + 1;
      while (to < tokens.length && tokens[to].kind !== "<") to++;
      report("BAD_MESSAGE_ID", "A < is never closed", asWritten(tokens.slice(index, to)));
      continue;
    }
    const id = spellId(tokens.slice(index + 1, close));
    if (id === "") report("BAD_MESSAGE_ID", "A message id is empty", "<>");
    else if (!inAuthor && tokens[close + 1]?.text !== "'s") ids.push(id);
    inAuthor = false;
    index = close;
  }
  return ids;
}

function startsAuthor(tokens: FieldToken[], index: number): boolean {
  if (tokens[index].text.toLowerCase() !== "from") return false;
  const following = tokens.slice(index + 1, index + 4).map(({ text }) => text);
  return !STARTS_DATE.test(following.join(" "));
}

/** An id loses its comments, and the blanks that folding left. In the ARPANET's, blanks count. */
function spellId(tokens: FieldToken[]): string {
  const at = tokens.findIndex(({ kind }) => kind === "@");
  const written = asWritten(tokens);
  if (at < 1) return written;
  const wellFormed = isDotted(tokens.slice(0, at)) && isDotted(tokens.slice(at + 1));
  const isOld = isArpanetHost(tokens, at) || DATED_ID.test(written);
  return wellFormed || !isOld ? joinTight(tokens) : written;
}

function readBareIds(tokens: FieldToken[], report: Report): string[] {
  const spaced = tokens.map(({ kind, text, before }) =>
    kind === "," ? " " : before ? ` ${text}` : text,
  );
  const ids = spaced.join("").match(/\S+/g) ?? [];
  if (!ids.every((id) => BARE_ID.test(id))) return [];
  for (const id of ids) report("BAD_MESSAGE_ID", "A message id has no < and >", id);
  return ids;
}
