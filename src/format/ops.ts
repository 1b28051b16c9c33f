// The node grammar's op codes, the same in both dialects. docs/formats.md has the table.

export const END_OF_FILE = 0;
export const START_NEW_FORMAT = 1;
export const START_FORMAT = 2;
export const LEAF_NEW_FORMAT = 73;
export const LEAF_FORMAT = 74;
export const NEW_PROPERTY = 149;
export const KNOWN_PROPERTY = 150;
export const END_NODE = 151;
export const TEXT = 152;
export const COMMENT_TEXT = 153;
export const RUNS = 154;
export const NEW_LOOKS_BITS = 155;
export const KNOWN_LOOKS = 156;
export const NEW_LOOKS_1 = 207;
export const NEW_LOOKS_3 = 209;
/** tioga2 only. */
export const DATA = 210;

/** In a node's data, this stands where a slot would, and the key follows. */
export const NEW_KEY = 255;

/** Adding this to a start op gives the leaf op with the same format. */
export const START_TO_LEAF = LEAF_FORMAT - START_FORMAT;

export const FORMAT_SLOTS = 70;
export const LOOKS_SLOTS = 50;
export const PROPERTY_SLOTS = 50;
export const KEY_SLOTS = 255;

/** The names that ops refer to by number. They grow as a file is read or written. */
export interface Tables {
  formats: string[];
  looks: string[];
  properties: string[];
  keys: string[];
}

export function initialTables(): Tables {
  return { formats: [""], looks: [""], properties: ["", "Prefix", "Postfix"], keys: [""] };
}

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
