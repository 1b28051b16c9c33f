import { closingBracket } from "./addresses/list-items.js";
import { type Report, reporter, type ValueOptions } from "./problem.js";
import { asWritten, type FieldToken, isDotted, joinTight, tokenize, unquote } from "./tokens.js";

const BARE_ID = /^[^@"<>]+@[^@"<>]+$/;
const ENDS_AUTHOR = /^(?:of|on|dated)$/i;

/**
 * Reads the ids in a Message-ID, In-Reply-To or References field, without their angle brackets.
 * Prose around them, such as `Your message of 5 Apr 83`, is passed over.
 */
export function parseMessageIds(text: string, options?: ValueOptions): string[] {
  const report = reporter(options);
  let tokens = tokenize(text, report);
  // Xerox's gateways put quotes around the brackets.
  if (tokens.length === 1 && tokens[0].text.startsWith('"<')) {
    tokens = tokenize(unquote(tokens[0]), report);
  }
  return tokens.some(({ kind }) => kind === "<")
    ? readBracketedIds(tokens, report)
    : readBareIds(tokens, report);
}

function readBracketedIds(tokens: FieldToken[], report: Report): string[] {
  const ids: string[] = [];
  // In `Msg of 5 Apr 83 from Ann <ABR at MIT-MC>` the brackets hold an address.
  let inAuthor = false;
  for (let index = 0; index < tokens.length; index++) {
    const { kind, text } = tokens[index];
    if (kind === "atom") inAuthor = inAuthor ? !ENDS_AUTHOR.test(text) : /^from$/i.test(text);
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

/** A well-formed id loses its blanks and comments. In others, such as CMU's, they count. */
function spellId(tokens: FieldToken[]): string {
  const at = tokens.findIndex(({ kind }) => kind === "@");
  const wellFormed = at > 0 && isDotted(tokens.slice(0, at)) && isDotted(tokens.slice(at + 1));
  return wellFormed ? joinTight(tokens) : asWritten(tokens);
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
