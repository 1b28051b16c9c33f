// A parser on the lexer alone, for the tag lists of DKIM and DMARC (RFC 6376, section 3.2), such as
// `v=1; a=rsa-sha256; d=example.org; h=From:To`. It checks no signature.
import { CharStream, lexToken, peekToken, type LexedToken } from "tioga-io/lex822";

/** In a name, `=` ends the token. */
const NAME = { specials: ";=" };
/** In a value it does not, since base64 ends with it. */
const VALUE = { specials: ";" };

export function parseTags(text: string): Map<string, string> {
  const stream = new CharStream(text);
  const tags = new Map<string, string>();
  while (peekToken(stream, NAME).type !== "eol") {
    const name = lexToken(stream, NAME);
    if (name.type !== "atom" || tags.has(name.token)) throw unexpected(name, "a new name");
    const equals = lexToken(stream, NAME);
    if (equals.token !== "=") throw unexpected(equals, "=");
    tags.set(name.token, readValue(stream));
  }
  return tags;
}

/** Takes the tokens up to a semicolon. Signers fold a value anywhere, so its blanks are dropped. */
function readValue(stream: CharStream): string {
  let value = "";
  while (peekToken(stream, VALUE).type !== "eol") {
    const next = lexToken(stream, VALUE);
    if (next.type === "error") throw unexpected(next, "a value");
    if (next.token === ";") break;
    value += next.token;
  }
  return value;
}

function unexpected(found: LexedToken, wanted: string): SyntaxError {
  const what = found.type === "error" ? found.error : JSON.stringify(found.token);
  return new SyntaxError(`Expected ${wanted} at ${found.from}, and found ${what}`);
}
