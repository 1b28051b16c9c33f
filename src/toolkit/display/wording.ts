// Counts, cuts and the order of names, as pages and messages show them.

/** Such as "1 file" and "1,024 files". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** At most `length` characters, cut between words where it can be. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  const space = text.lastIndexOf(" ", length - 1);
  const kept = text.slice(0, space > length / 2 ? space : length - 1);
  return `${kept.replace(/[\ud800-\udbff,;:.]$/, "")}…`;
}

/** Made on first use, since that takes milliseconds and most commands sort nothing. */
let collator: Intl.Collator | undefined;

/** The order of lists: without regard to case, and `!9` before `!10`. */
export function compareNames(a: string, b: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(a, b);
}
