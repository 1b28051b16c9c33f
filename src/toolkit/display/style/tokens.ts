// The tokens of JaM, the postfix language that styles are written in.

/** A bare string is a word, which is run. A number, a string and a block of tokens are pushed. */
export type Token = string | number | { string: string } | Token[];

/** Levels of blocks and calls together. */
export const MAX_DEPTH = 16;

/** White space, a comment, a string in quotes, a bracket, or else a word. */
const PIECE = /[\s,]+|%[^\r\n]*|"((?:[^"\\]|\\[^]?)*)"?|[(){}]|[^\s,%"(){}]+/y;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const OCTAL = /^[+-]?[0-7]+B$/;

/** What is left open ends with the text. Undefined when blocks nest too deeply. */
export function tokenize(source: string): Token[] | undefined {
  const open: Token[][] = [[]];
  for (let at = 0; at < source.length;) {
    PIECE.lastIndex = at;
    const [piece, quoted] = PIECE.exec(source)! as [string, string?];
    const tokens = open[open.length - 1];
    at += piece.length;
    if (quoted !== undefined) {
      tokens.push({ string: quoted.replace(/\\([^])/g, "$1") });
    } else if (piece === "(") {
      const end = closingParenthesis(source, at);
      tokens.push({ string: source.slice(at, end) });
      at = end + 1;
    } else if (piece === "{") {
      if (open.length > MAX_DEPTH) return undefined;
      open.push([]);
      tokens.push(open[open.length - 1]);
    } else if (piece === "}" && open.length > 1) {
      open.pop();
    } else if (!/^[\s,%]/.test(piece)) {
      tokens.push(
        DECIMAL.test(piece) ? Number(piece) : OCTAL.test(piece) ? parseInt(piece, 8) : piece,
      );
    }
  }
  return open[0];
}

function closingParenthesis(source: string, from: number): number {
  for (let at = from, depth = 1; at < source.length; at++) {
    if (source[at] === "(") depth++;
    else if (source[at] === ")" && --depth === 0) return at;
  }
  return source.length;
}
