// A master's bytes to its bodies of tokens. A master is the header `Interpress/Xerox/3.0 `, then
// `BEGIN { preamble } { page } END`. Numbers are big-endian, and a token's first byte b says:
//
//   00–7F  an integer: with the next byte c, 256 b + c − 4000
//   80–9F  the operator b & 31
//   A0–BF  the operator 256 (b & 31) + c
//   C0–DF  a sequence of type b & 31: a 1-byte length, then that many bytes
//   E0–FF  the same with a 3-byte length
//
// So `0F A1 0F A5 93` is `1 5 ISET`.

import { finite, MAX_DEPTH, overLimit, PictureFault } from "./limits.js";
import type { Body, Token } from "./values.js";

const HEADER = /^Interpress\/Xerox\/[^ ]* /;
const MAX_HEADER = 64;
const MAX_IDENTIFIER = 255;
const MAX_TOKENS = 2_000_000;
const INTEGER_BIAS = 4000;

const BEGIN = 102;
const END = 103;
const OPEN_BRACE = 106;
const CLOSE_BRACE = 107;
/** CORRECT, MAKESIMPLECO and DOSAVESIMPLEBODY. */
const PRECEDES_ITS_BODY = new Set([110, 114, 120]);

const COMMENT = 6;

/** By sequence type. The others are compressed, continued or in other files. */
const SEQUENCES: Record<number, ((bytes: Uint8Array) => Token) | undefined> = {
  1: (bytes) => ({ kind: "string", bytes }),
  2: signed,
  4: fraction,
  5: identifier,
  8: (bytes) => ({ kind: "sample vector", packed: false, bytes }),
  9: (bytes) => ({ kind: "sample vector", packed: true, bytes }),
};

/** Gives the first page. A body becomes a literal, and comes before the operator that takes it. */
export function parseMaster(master: Uint8Array): { preamble: Body; page: Body } {
  let position = HEADER.exec(ascii(master.subarray(0, MAX_HEADER)))?.[0].length ?? 0;
  if (position === 0) throw new PictureFault("it does not start as an Interpress master does");
  let count = 0;

  expect(BEGIN, "BEGIN");
  const program = { preamble: body(1), page: body(1) };
  for (let code = codeOf(next()); code !== END; code = codeOf(next())) {
    if (code !== OPEN_BRACE) throw new PictureFault("neither a page nor END follows a page");
    body(1, true);
  }
  return program;

  function body(depth: number, isOpen = false): Body {
    if (!isOpen) expect(OPEN_BRACE, "an opening brace");
    if (depth > MAX_DEPTH) throw overLimit(MAX_DEPTH, "levels of braces");
    const tokens: Token[] = [];
    for (let token = next(); codeOf(token) !== CLOSE_BRACE; token = next()) {
      if (PRECEDES_ITS_BODY.has(codeOf(token))) tokens.push(body(depth + 1));
      tokens.push(token);
    }
    return { kind: "body", tokens };
  }

  function expect(code: number, name: string): void {
    const offset = position;
    if (codeOf(next()) !== code) throw new PictureFault(`byte ${offset} should be ${name}`);
  }

  function next(): Token {
    while (++count <= MAX_TOKENS) {
      const [offset, first] = [position, byte()];
      const low = first & 0x1f;
      if (first < 0x80) return first * 256 + byte() - INTEGER_BIAS;
      if (first < 0xa0) return { kind: "instruction", code: low };
      if (first < 0xc0) return { kind: "instruction", code: low * 256 + byte() };
      const length = first < 0xe0 ? byte() : (byte() << 16) | (byte() << 8) | byte();
      const content = master.subarray(pass(length), position);
      const decode = SEQUENCES[low];
      if (decode) return decode(content);
      if (low === COMMENT) continue;
      throw new PictureFault(`the sequence at byte ${offset} has the unsupported type ${low}`);
    }
    throw overLimit(MAX_TOKENS, "tokens");
  }

  function byte(): number {
    return master[pass(1)];
  }

  /** Gives the index of the first byte that it passes. */
  function pass(length: number): number {
    if ((position += length) <= master.length) return position - length;
    throw new PictureFault(`the master is cut short at byte ${master.length}`);
  }
}

/** −1 for a literal. */
function codeOf(token: Token): number {
  return typeof token !== "number" && token.kind === "instruction" ? token.code : -1;
}

/** In two's complement. */
function signed(bytes: Uint8Array): number {
  return finite(bytes.reduce((value, byte) => value * 256 + byte, bytes[0] >= 0x80 ? -1 : 0));
}

function fraction(bytes: Uint8Array): number {
  if (bytes.length % 2 !== 0) throw new PictureFault("a fraction has an odd number of bytes");
  const half = bytes.length / 2;
  return finite(signed(bytes.subarray(0, half)) / signed(bytes.subarray(half)));
}

function identifier(bytes: Uint8Array): Token {
  if (bytes.length > MAX_IDENTIFIER) throw overLimit(MAX_IDENTIFIER, "letters in an identifier");
  return { kind: "identifier", name: ascii(bytes).toLowerCase() };
}

function ascii(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}
