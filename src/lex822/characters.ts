// The character codes that mail syntax cares about, and fast sets of characters.

export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const DELETE = 0x7f;

/** What `CharStream.codeAt` gives past the end. */
export const END = -1;

/** A set of characters. Its last entry stands for all those above 127. */
export type CharClass = Uint8Array;

const NOT_ASCII = 0x80;

export function charClass(has: (code: number, char: string) => boolean): CharClass {
  return Uint8Array.from({ length: NOT_ASCII + 1 }, (_, code) =>
    Number(has(code, String.fromCharCode(code))),
  );
}

export function isIn(chars: CharClass, code: number): boolean {
  return code >= 0 && chars[code < NOT_ASCII ? code : NOT_ASCII] === 1;
}

// The tests below run for each character. V8 reads an exported constant from memory each time, so
// they spell out their codes.

/** A space or a tab. */
export function isBlank(code: number): boolean {
  return code === 0x20 || code === 0x09;
}

/** LF or CR. */
export function isNewline(code: number): boolean {
  return code === 0x0a || code === 0x0d;
}

/**
 * The length of the newline that starts with these codes: CRLF, LF or a bare CR. Given a third
 * code, it also takes CR CR LF for one, which is what converting to CRLF twice leaves.
 */
export function newlineLength(first: number, second: number, third = END): number {
  if (first !== CR) return first === LF ? 1 : 0;
  if (second === LF) return 2;
  return second === CR && third === LF ? 3 : 1;
}
