// The fixed bytes between the parts of a file.

/** tioga2: the version stamp of the 1983 module. */
export const VERSION = 13;
export const VERSION_LENGTH = 4;

/** tioga2: the two zeros that end the data for a reader of plain text. */
export const CONTROL_MARK_LENGTH = 2;

/** tioga2: a MessagePack bin of "TSYM" and a CRC-32, which closes a symbol table. */
export const SEAL_MARK: readonly number[] = [0xc4, 0x08, 0x54, 0x53, 0x59, 0x4d];
export const SEAL_LENGTH = SEAL_MARK.length + 4;

/** classic: two id bytes, then a word32 length. */
export const HEADER_LENGTH = 6;
export const COMMENTS_ID: readonly number[] = [0x00, 0x00];
export const CONTROL_ID: readonly number[] = [0x9d, 0xca];

export function hasMark(bytes: Uint8Array, at: number, mark: readonly number[]): boolean {
  for (let i = 0; i < mark.length; i++) if (bytes[at + i] !== mark[i]) return false;
  return true;
}
