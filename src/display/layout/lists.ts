import { textOf } from "../shown-text.js";
import type { List, Marker } from "./blocks.js";
import type { Entry } from "./outline.js";
import { sliceSpans, trimSpans, type Spans } from "./spans.js";

/** Longer text before a tab is a sentence. */
const MAX_LABEL = 60;

const MARKERS: [Marker, RegExp][] = [
  ["none", /^$/],
  ["bullet", /^[•·∘○●◦▪*–—-]$/],
  ["number", /^\(?\d{1,9}[.)]$/],
  ["letter", /^\(?(?:[a-z]|[ivx]{1,5})[.)]$/i],
];

/** An item's text, parted at its first tab. */
export interface Labelled {
  marker: Marker;
  label: Spans;
  spans: Spans;
  /** For the marker `number`. */
  number: number;
}

export function splitLabel({ text, spans }: Entry): Labelled {
  const from = text.length - text.trimStart().length;
  const found = /^[^\t\n]*\t/.exec(text.slice(from, from + MAX_LABEL + 1));
  const to = found ? from + found[0].length : 0;
  const label = trimSpans(sliceSpans(spans, 0, to));
  const labelText = textOf(label);
  return {
    marker: MARKERS.find(([, pattern]) => pattern.test(labelText))?.[0] ?? "term",
    label,
    spans: trimSpans(sliceSpans(spans, to)),
    number: Number(/\d+/.exec(labelText)?.[0] ?? 1),
  };
}

/** Authors often typed `1.` and a tab in an ordinary paragraph. */
export function looksLikeItem(entry: Entry): boolean {
  if (!entry.text.includes("\t")) return false;
  const { marker } = splitLabel(entry);
  return marker !== "term" && marker !== "none";
}

export function continuesList(list: List, { marker, number }: Labelled): boolean {
  if (marker !== list.marker) return false;
  return marker !== "number" || number === list.start + list.items.length;
}
