// A set of looks is 32 bits. The top one is "a", and they stand for the characters 0x61 to 0x80.

const FIRST_LOOK = 0x61;

/** The bit of the look with this character code, or 0 when it is no look. */
export function lookBit(code: number): number {
  return code >= FIRST_LOOK && code < FIRST_LOOK + 32 ? 1 << (31 - (code - FIRST_LOOK)) : 0;
}

export function looksToBits(looks: string): number {
  let bits = 0;
  for (let i = 0; i < looks.length; i++) bits |= lookBit(looks.charCodeAt(i));
  return bits;
}

/** The letters in ascending order. */
export function bitsToLooks(bits: number): string {
  let looks = "";
  while (bits !== 0) {
    const code = FIRST_LOOK + Math.clz32(bits);
    looks += String.fromCharCode(code);
    bits ^= lookBit(code);
  }
  return looks;
}
