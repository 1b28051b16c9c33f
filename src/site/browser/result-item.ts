// A result as elements. Names and text only ever become text nodes.

import { baseName, folderOf, hrefBetween } from "../page-names.js";
import type { Result } from "../search/searcher.js";
import { matches, type Term } from "../search/terms.js";
import { wordsAt } from "../search/words.js";

/** How much of a long line to show on each side of its first match. */
const CONTEXT = 160;

export function resultItem(result: Result, terms: readonly Term[]): HTMLLIElement {
  const { file, path, anchor, title, blurb } = result;
  const link = element("a", marked(title || baseName(file), terms));
  link.href = hrefBetween("", path) + (anchor ? `#${anchor}` : "");
  const place = element("p", [folderOf(file), ...marked(baseName(file), terms)], "facts");
  return element("li", [link, place, element("p", marked(blurb, terms))]);
}

/** Puts a line of the page's text in the place of its blurb. */
export function showLine(
  item: Element,
  line: string,
  { isSource }: Result,
  terms: readonly Term[],
): void {
  const [{ from } = { from: 0 }] = matchesIn(line, terms);
  const [start, end] = [Math.max(from - CONTEXT, 0), from + CONTEXT];
  const text = (start > 0 ? "…" : "") + line.slice(start, end) + (end < line.length ? "…" : "");
  item.lastElementChild!.replaceWith(element("p", marked(text, terms), isSource ? "code" : ""));
}

function marked(text: string, terms: readonly Term[]): (Node | string)[] {
  const pieces: (Node | string)[] = [];
  let done = 0;
  for (const { from, to } of matchesIn(text, terms)) {
    pieces.push(text.slice(done, from), element("mark", [text.slice(from, to)]));
    done = to;
  }
  return [...pieces, text.slice(done)];
}

function matchesIn(text: string, terms: readonly Term[]): { from: number; to: number }[] {
  return [...wordsAt(text)].filter(({ word }) => terms.some((term) => matches(term, word)));
}

function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  children: (Node | string)[],
  className = "",
): HTMLElementTagNameMap[Name] {
  const made = document.createElement(name);
  if (className !== "") made.className = className;
  made.append(...children);
  return made;
}
