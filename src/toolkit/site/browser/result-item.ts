// A result as elements. Names and text only ever become text nodes.

import { baseName, folderOf, hrefBetween } from "../page-names.js";
import type { Details, Result } from "../search/searcher.js";
import { matchesIn, spelled, withOtherForms, type Term } from "../search/terms.js";
import { wordsAt } from "../search/words.js";

/** So many words of a line tell it from the page's others. */
const LOCATING_WORDS = 16;

/** Without `details`, it says only what every query loads. */
export function fillResult(
  item: Element,
  result: Result,
  terms: readonly Term[],
  details?: Details,
): void {
  const { file, title, kind } = result;
  const { message, line, blurb = "" } = details ?? {};
  const all = withOtherForms(terms);
  // The link stays the same element, since it may have the focus.
  const link = item.querySelector("a") ?? item.appendChild(element("a", []));
  link.replaceChildren(...marked(message?.subject ?? (title || baseName(file)), all));
  link.href = addressOf(result, terms, details);
  const place = message
    ? [...marked(message.byline, all), ` · ${file}`]
    : [folderOf(file), ...marked(baseName(file), all)];
  const context = marked(line ?? blurb, all);
  while (link.nextSibling) link.nextSibling.remove();
  item.append(
    element("p", place, "facts"),
    element("p", context, line && kind === "source" ? "code" : ""),
  );
}

/** `markQuery` reads it. */
function addressOf(
  { path, anchor, best }: Result,
  terms: readonly Term[],
  details?: Details,
): string {
  const parameters = new URLSearchParams({ q: terms.map(spelled).join(" ") });
  if (details?.line !== undefined && anchor === undefined) {
    const words = [...wordsAt(details.line)].map(({ word }) => word);
    const from = Math.max(best!.column - LOCATING_WORDS / 2, 0);
    parameters.set("at", words.slice(from, from + LOCATING_WORDS).join(" "));
  }
  const id = details?.message?.anchor ?? anchor;
  return `${hrefBetween("", path)}?${parameters}${id === undefined ? "" : `#${id}`}`;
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
