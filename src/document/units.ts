// V8 has a dozen kinds of string: flat, sliced, joined, narrow, wide and so on. Real texts are of
// most of them, and where it has met over four it looks up even `length` and `charCodeAt` afresh
// each time. These do the same with no look-up, for code that runs on every node.

// eslint-disable-next-line @typescript-eslint/unbound-method
const { charCodeAt } = String.prototype;

export function unitAt(text: string, index: number): number {
  return charCodeAt.call(text, index);
}

export function unitCount(text: string): number {
  return ("" + text).length;
}
