// A parser for the Authentication-Results field of RFC 8601, on the lexer alone.
import { CharStream, lexToken, peekToken, unquote, type LexedToken } from "tioga-io/lex822";

export interface Result {
  method: string;
  result: string;
  /** `reason`, and those such as `smtp.mailfrom`. */
  properties: Map<string, string>;
}

const NAMES = { specials: ";=/." };
/** An address or a signature is one atom. */
const VALUES = { specials: ";" };

export function parseAuthenticationResults(body: string): { server: string; results: Result[] } {
  const stream = new CharStream(body);
  const server = value(stream);
  if (peekToken(stream, NAMES).type === "atom") name(stream); // a version
  const results: Result[] = [];
  while (accept(stream, ";") && !isAtEnd(stream)) {
    const method = name(stream);
    if (method === "none" && isAtEnd(stream)) break;
    if (accept(stream, "/")) name(stream); // a version
    expect(stream, "=");
    results.push({ method, result: name(stream), properties: properties(stream) });
  }
  if (!isAtEnd(stream)) throw unexpected(peekToken(stream, NAMES), ";");
  return { server, results };
}

function properties(stream: CharStream): Map<string, string> {
  const found = new Map<string, string>();
  while (peekToken(stream, NAMES).type === "atom") {
    let key = name(stream);
    if (accept(stream, ".")) key += `.${name(stream)}`;
    expect(stream, "=");
    found.set(key, value(stream));
  }
  return found;
}

function name(stream: CharStream): string {
  const next = lexToken(stream, NAMES);
  if (next.type !== "atom") throw unexpected(next, "a name");
  return next.token.toLowerCase();
}

/** Tokens that touch are one value, as in `"ann roe"@example.org`. */
function value(stream: CharStream): string {
  const next = lexToken(stream, VALUES);
  if (!isWord(next)) throw unexpected(next, "a value");
  const goesOn = next.whiteSpace === "" && isWord(peekToken(stream, VALUES));
  return unquote(next.token) + (goesOn ? lexToken(stream, VALUES).token : "");
}

function isWord({ type }: LexedToken): boolean {
  return type === "atom" || type === "quotedString";
}

function isAtEnd(stream: CharStream): boolean {
  return peekToken(stream).type === "eol";
}

function accept(stream: CharStream, special: string): boolean {
  const isNext = peekToken(stream, NAMES).token === special;
  if (isNext) lexToken(stream, NAMES);
  return isNext;
}

function expect(stream: CharStream, special: string): void {
  if (!accept(stream, special)) throw unexpected(peekToken(stream, NAMES), special);
}

function unexpected(found: LexedToken, wanted: string): SyntaxError {
  const what = found.type === "error" ? found.error : JSON.stringify(found.token);
  return new SyntaxError(`Expected ${wanted} at ${found.from}, and found ${what}`);
}
