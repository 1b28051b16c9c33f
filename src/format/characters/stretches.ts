// Runs and character properties count UTF-16 units in a document and bytes in a file. The two
// differ only across a few characters, so changing measure stops once those have been passed.

/** A run, or anything else that covers part of a text. */
export interface Stretch {
  length: number;
}

export function totalLength(stretches: readonly Stretch[]): number {
  let total = 0;
  for (const { length } of stretches) total += length;
  return total;
}

/** Changes lengths from units to bytes of the valid UTF-8 at `from`, which are more by `surplus`. */
export function unitsToUtf8(
  stretches: Stretch[],
  bytes: Uint8Array,
  from: number,
  surplus: number,
): void {
  for (let i = 0, at = from; surplus > 0 && i < stretches.length; i++) {
    const stretch = stretches[i];
    for (let end = at + stretch.length; surplus > 0 && at < end; at++) {
      if (bytes[at] < 0xc0) continue;
      const gain = bytes[at] < 0xe0 ? 1 : 2;
      stretch.length += gain;
      end += gain;
      surplus -= gain;
    }
  }
}

/**
 * Changes lengths from bytes of the valid UTF-8 at `from` to units, which are fewer by `surplus`.
 * False when a stretch ends inside a character.
 */
export function utf8ToUnits(
  stretches: Stretch[],
  bytes: Uint8Array,
  from: number,
  firstNonAscii: number,
  surplus: number,
): boolean {
  for (let i = 0, at = firstNonAscii, end = from; surplus > 0 && i < stretches.length; i++) {
    const stretch = stretches[i];
    for (end += stretch.length; surplus > 0 && at < end; at++) {
      if (bytes[at] < 0xc0) continue;
      const width = Math.clz32(~(bytes[at] << 24));
      if (at + width > end) return false;
      const loss = width === 2 ? 1 : 2;
      stretch.length -= loss;
      surplus -= loss;
    }
  }
  return true;
}

/** Changes lengths from units of `text` to characters, which are a classic file's bytes. */
export function unitsToCharacters(stretches: Stretch[], text: string): void {
  let at = 0;
  for (const stretch of stretches) {
    const end = at + stretch.length;
    for (stretch.length = 0; at < end; stretch.length++) {
      at += text.codePointAt(at)! > 0xffff ? 2 : 1;
    }
  }
}

/** Changes lengths from characters of `text`, which are a classic file's bytes, to units. */
export function charactersToUnits(stretches: Stretch[], text: string): void {
  let at = 0;
  for (const stretch of stretches) {
    const from = at;
    for (let i = 0; i < stretch.length; i++) at += text.codePointAt(at)! > 0xffff ? 2 : 1;
    stretch.length = at - from;
  }
}
