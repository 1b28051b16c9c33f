// Runs and character properties count UTF-16 units in a document and bytes in a file.

/** The bytes that a character takes in a file. */
export type Width = (codePoint: number) => number;

export const oneByte: Width = () => 1;

export function totalLength(stretches: readonly { length: number }[]): number {
  let total = 0;
  for (const { length } of stretches) total += length;
  return total;
}

/** Copies with lengths in the other measure. Undefined when one ends inside a character. */
export function remeasure<Stretch extends { length: number }>(
  stretches: readonly Stretch[],
  text: string,
  width: Width,
  into: "bytes" | "units",
): Stretch[] | undefined {
  const measured: Stretch[] = [];
  let at = 0;
  for (const stretch of stretches) {
    let bytes = 0;
    let units = 0;
    while ((into === "bytes" ? units : bytes) < stretch.length) {
      const codePoint = text.codePointAt(at + units)!;
      bytes += width(codePoint);
      units += codePoint < 0x10000 ? 1 : 2;
    }
    if ((into === "bytes" ? units : bytes) > stretch.length) return undefined;
    measured.push({ ...stretch, length: into === "bytes" ? bytes : units });
    at += units;
  }
  return measured;
}
