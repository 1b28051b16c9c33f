export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const DELETE = 0x7f;

/** What `CharStream.codeAt` gives past the end. */
export const END = -1;

export function isBlank(code: number): boolean {
  return code === SPACE || code === TAB;
}

export function isNewline(code: number): boolean {
  return code === LF || code === CR;
}
