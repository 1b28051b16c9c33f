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

const HEADER = "Interpress/Xerox/";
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
  const reader = new TokenReader(master);
  reader.expect(BEGIN, "BEGIN");
  const program = { preamble: reader.body(1), page: reader.body(1) };
  reader.skipOtherPages();
  return program;
}

class TokenReader {
  private position: number;
  private count = 0;

  constructor(private readonly bytes: Uint8Array) {
    const start = ascii(bytes.subarray(0, MAX_HEADER));
    this.position = start.indexOf(" ") + 1;
    if (!start.startsWith(HEADER) || this.position === 0) {
      throw new PictureFault("it does not start as an Interpress master does");
    }
  }

  expect(code: number, name: string): void {
    const offset = this.position;
    if (codeOf(this.next()) !== code) throw new PictureFault(`byte ${offset} should be ${name}`);
  }

  body(depth: number): Body {
    this.expect(OPEN_BRACE, "an opening brace");
    return this.restOfBody(depth);
  }

  skipOtherPages(): void {
    for (let code = codeOf(this.next()); code !== END; code = codeOf(this.next())) {
      if (code !== OPEN_BRACE) throw new PictureFault("neither a page nor END follows a page");
      this.restOfBody(1);
    }
  }

  private restOfBody(depth: number): Body {
    if (depth > MAX_DEPTH) throw overLimit(MAX_DEPTH, "levels of braces");
    const tokens: Token[] = [];
    for (let token = this.next(); codeOf(token) !== CLOSE_BRACE; token = this.next()) {
      if (PRECEDES_ITS_BODY.has(codeOf(token))) tokens.push(this.body(depth + 1));
      tokens.push(token);
    }
    return { kind: "body", tokens };
  }

  private next(): Token {
    for (;;) {
      if (++this.count > MAX_TOKENS) throw overLimit(MAX_TOKENS, "tokens");
      const offset = this.position;
      const first = this.unsigned(1);
      const low = first & 0x1f;
      if (first < 0x80) return first * 256 + this.unsigned(1) - INTEGER_BIAS;
      if (first < 0xa0) return { kind: "instruction", code: low };
      if (first < 0xc0) return { kind: "instruction", code: low * 256 + this.unsigned(1) };
      const from = this.take(this.unsigned(first < 0xe0 ? 1 : 3));
      if (low === COMMENT) continue;
      const decode = SEQUENCES[low];
      if (decode) return decode(this.bytes.subarray(from, this.position));
      throw new PictureFault(`the sequence at byte ${offset} has the unsupported type ${low}`);
    }
  }

  private unsigned(length: number): number {
    let value = 0;
    for (let at = this.take(length); at < this.position; at++) value = value * 256 + this.bytes[at];
    return value;
  }

  /** Passes `count` bytes, and gives the index of the first. */
  private take(count: number): number {
    if (count > this.bytes.length - this.position) {
      throw new PictureFault(`the master is cut short at byte ${this.bytes.length}`);
    }
    this.position += count;
    return this.position - count;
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
