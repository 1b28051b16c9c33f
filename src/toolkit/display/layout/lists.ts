// Lists: an item's label, and the bullets, task boxes and footnotes that labels stand for.

import { footnoteNameOf } from "../format-roles.js";
import type { Item, List, Marker } from "./blocks.js";
import type { Entry } from "./outline.js";
import { sliceSpans, textOf, trimSpans, type Spans } from "./spans.js";

/** Longer text before a tab is a sentence. */
const MAX_LABEL = 60;

/** What the text of a task list's item starts with. */
export const CHECKED = "☑ ";
export const UNCHECKED = "☐ ";

const TYPED_BULLET = /^(?:[•·∘○●◦▪]\s*|[*–—-]\s+)/;

const MARKERS: [Marker, RegExp][] = [
  ["none", /^$/],
  ["bullet", /^[•·∘○●◦▪*–—-]$/],
  ["number", /^\(?\d{1,9}[.)]$/],
  ["letter", /^\(?(?:[a-z]|[ivx]{1,5})[.)]$/i],
];

/** Parts an entry's text at its first tab. The item has nothing under it yet. */
export function itemOf({ text, spans, comment, style }: Entry): Item {
  const isFootnote = spans.length > 0 && footnoteNameOf(spans[0]) !== undefined;
  const to = labelEnd(text, isFootnote ? Infinity : MAX_LABEL);
  const label = trimSpans(sliceSpans(spans, 0, to));
  return { label, spans: trimSpans(sliceSpans(spans, to)), comment, style, blocks: [] };
}

/** An empty list for an item to go in, unless it can go in the `open` one. */
export function listFor({ label }: Item, loose: boolean, open?: List): List {
  const marker = markerOf(textOf(label));
  const start = Number(/\d+/.exec(textOf(label))?.[0] ?? 1);
  const goesOn =
    open?.marker === marker && (marker !== "number" || start === open.start + open.items.length);
  return goesOn ? open : { kind: "list", marker, start, loose, items: [] };
}

/** Authors often typed `1.` and a tab in an ordinary paragraph. */
export function looksLikeItem({ text }: Pick<Entry, "text">): boolean {
  if (!text.includes("\t")) return false;
  const marker = markerOf(text.slice(0, labelEnd(text)).trim());
  return marker !== "term" && marker !== "none";
}

function labelEnd(text: string, longest = MAX_LABEL): number {
  const from = text.length - text.trimStart().length;
  const found = /^[^\t\n]*\t/.exec(text.slice(from, from + longest + 1));
  return found ? from + found[0].length : 0;
}

function markerOf(label: string): Marker {
  return MARKERS.find(([, pattern]) => pattern.test(label))?.[0] ?? "term";
}

/** Some authors typed a space after their bullet, where others typed a tab. */
export function withoutBullet(item: Item): Item {
  const typed = item.label.length === 0 && TYPED_BULLET.exec(textOf(item.spans));
  return typed ? { ...item, spans: sliceSpans(item.spans, typed[0].length) } : item;
}

/** The name of the footnote whose text an item is. */
export function footnoteOf({ label }: Item): string | undefined {
  return label.length === 1 ? footnoteNameOf(label[0]) : undefined;
}

/** An item that starts with a box, and its text after that. */
export function taskOf({ spans }: Item): { isDone: boolean; spans: Spans } | undefined {
  const start = textOf(spans).slice(0, CHECKED.length);
  if (start !== CHECKED && start !== UNCHECKED) return undefined;
  return { isDone: start === CHECKED, spans: trimSpans(sliceSpans(spans, start.length)) };
}
