import { escapeHtml } from "../convert/html/escape.js";
import { showName } from "../display/shown-text.js";

/** At most `length` characters, cut between words where it can be. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  const space = text.lastIndexOf(" ", length - 1);
  const kept = text.slice(0, space > length / 2 ? space : length - 1);
  return `${kept.replace(/[\ud800-\udbff,;:.]$/, "")}…`;
}

/** A name or a document's words as HTML that stays text. */
export function textHtml(text: string): string {
  return escapeHtml(showName(text));
}

const collator = new Intl.Collator("en", { numeric: true });

/** The order of lists: without regard to case, and `!9` before `!10`. */
export function compareNames(a: string, b: string): number {
  return collator.compare(a, b);
}
