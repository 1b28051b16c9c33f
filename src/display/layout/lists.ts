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
  const to = labelEnd(text);
  const label = trimSpans(sliceSpans(spans, 0, to));
  const labelText = textOf(label);
  return {
    marker: markerOf(labelText),
    label,
    spans: trimSpans(sliceSpans(spans, to)),
    number: Number(/\d+/.exec(labelText)?.[0] ?? 1),
  };
}

/** Authors often typed `1.` and a tab in an ordinary paragraph. */
export function looksLikeItem({ text }: Pick<Entry, "text">): boolean {
  if (!text.includes("\t")) return false;
  const marker = markerOf(text.slice(0, labelEnd(text)).trim());
  return marker !== "term" && marker !== "none";
}

function labelEnd(text: string): number {
  const from = text.length - text.trimStart().length;
  const found = /^[^\t\n]*\t/.exec(text.slice(from, from + MAX_LABEL + 1));
  return found ? from + found[0].length : 0;
}

function markerOf(label: string): Marker {
  return MARKERS.find(([, pattern]) => pattern.test(label))?.[0] ?? "term";
}

export function continuesList(list: List, { marker, number }: Labelled): boolean {
  if (marker !== list.marker) return false;
  return marker !== "number" || number === list.start + list.items.length;
}
