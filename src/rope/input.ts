// Checks and conversions of what callers pass in. The rope lies below TiogaError, so it throws
// what the language's own collections throw.

const encoder = new TextEncoder();

/** A string in UTF-8, or the very bytes given. */
export function asBytes(content: Uint8Array | string): Uint8Array {
  return typeof content === "string" ? encode(content) : checkBytes(content);
}

function encode(text: string): Uint8Array {
  // TextEncoder takes longer to start than a loop takes over a few words.
  if (text.length > 64) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return encoder.encode(text);
    bytes[i] = code;
  }
  return bytes;
}

export function checkBytes(bytes: Uint8Array): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  // An array from another realm, such as a frame or a test sandbox, has only the tag to show.
  const kind = Object.prototype.toString.call(bytes).slice("[object ".length, -1);
  if (kind === "Uint8Array") return bytes;
  throw new TypeError(`A rope holds bytes (a Uint8Array) or a string's UTF-8; found ${kind}`);
}

export function checkBetween(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const allowed =
    least > most ? "the rope is empty" : `it must be a whole number from ${least} to ${most}`;
  throw new RangeError(`${name} is ${String(value)}; ${allowed}`);
}

export function checkRange(from: number, to: number, length: number): void {
  checkBetween("from", from, 0, length);
  checkBetween("to", to, from, length);
}
