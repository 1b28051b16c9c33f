import { quote, TiogaError } from "../document/error.js";
import { isBlank } from "./characters.js";
import { TextBuilder } from "../document/text-builder.js";

const OPENERS = '"[(';
const CLOSERS = '"])';

/**
 * What a quoted string, a domain literal or a comment says: its text without the quotes or
 * brackets, the backslashes that quote, and the newlines of its folds. One that is not closed
 * loses its opener alone. Any other token comes back as it is.
 */
export function unquote(token: string): string {
  if (typeof token !== "string") {
    const message = `unquote takes a token's text, such as lexToken(stream).token, not ${quote(token)}`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const closer = CLOSERS[OPENERS.indexOf(token[0])] as string | undefined;
  if (closer === undefined) return token;

  const text = new TextBuilder(token);
  let from = 1;
  let isQuoted = false;
  for (let at = 1; at < token.length; at++) {
    const char = token[at];
    const isLast = at === token.length - 1;
    if (isFoldsNewline(token, at) || (!isQuoted && char === (isLast ? closer : "\\"))) {
      text.keep(from, at);
      from = at + 1;
      isQuoted ||= char === "\\";
    } else {
      isQuoted = false;
    }
  }
  text.keep(from, token.length);
  return text.finish();
}

function isFoldsNewline(text: string, at: number): boolean {
  if (text[at] !== "\r" && text[at] !== "\n") return false;
  return isBlank(text.charCodeAt(text.startsWith("\r\n", at) ? at + 2 : at + 1));
}
