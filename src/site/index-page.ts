import { counted } from "../display/counted.js";
import { showName } from "../display/shown-text.js";
import { escapeHtml } from "../convert/html/escape.js";
import { pageHtml, theme } from "../convert/html/page.js";
import type { CatalogEntry } from "./catalog-entry.js";

export interface IndexEntry extends CatalogEntry {
  /** The page's path from the index's folder. */
  page: string;
}

const STYLES = `${theme(":root")}main {
  max-width: 46rem; margin: 0 auto; padding: 2rem 1.2rem 5rem;
  font: 1.0625rem/1.5 var(--serif); overflow-wrap: anywhere;
}
h1 { margin: 0; font-size: 2.1em; line-height: 1.2; }
[role="search"] {
  position: sticky; top: 0; display: flex; gap: 1em; align-items: center; padding: 1rem 0;
  border-bottom: 1px solid var(--rule); background: var(--paper); font: 1rem var(--sans);
}
input {
  flex: 1; min-width: 0; padding: 0.5em 0.7em; border: 1px solid var(--faint); border-radius: 6px;
  background: var(--panel); color: inherit; font: inherit; text-overflow: ellipsis;
}
output { color: var(--faint); font-size: 0.85em; white-space: nowrap; }
ul { margin: 0; padding: 0; list-style: none; }
li { padding: 1em 0; border-bottom: 1px solid var(--rule); }
h2 { margin: 0; font-size: 1.2em; line-height: 1.3; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
p { margin: 0.25em 0 0; }
.authors { font-style: italic; }
.file, .keywords { color: var(--faint); font: 0.8rem/1.5 var(--sans); }
`;

// An entry stays when it has every word, whatever the case and the accents.
const SCRIPT = `const filter = document.querySelector("input");
const count = document.querySelector("output");
const total = count.value;
const fold = (text) => text.normalize("NFD").replace(/\\p{M}/gu, "").toLowerCase();
const entries = [...document.querySelectorAll("li")].map((item) => [item, fold(item.textContent)]);
function update() {
  const words = fold(filter.value).split(/\\s+/).filter(Boolean);
  for (const [item, text] of entries) item.hidden = !words.every((word) => text.includes(word));
  const shown = entries.filter(([item]) => !item.hidden).length.toLocaleString("en-US");
  count.value = words.length === 0 ? total : shown + " of " + total;
}
filter.addEventListener("input", update);
addEventListener("pageshow", update);
`;

/** A catalog with a filter box. It holds all its data, so it works from `file://`. */
export function indexPage(title: string, entries: readonly IndexEntry[]): string {
  const body = `<main>
<h1>${shown(title)}</h1>
<div role="search">
<input type="search" aria-label="Filter" placeholder="Filter by title, author, keyword…">
<output>${counted(entries.length, "document")}</output>
</div>
<ul>
${entries.map(entryHtml).join("")}</ul>
</main>
<script>
${SCRIPT}</script>
`;
  return pageHtml({ title, styles: STYLES, body });
}

function entryHtml({ page, file, title, authors, keywords, abstract }: IndexEntry): string {
  const href = page.split("/").map(encodeURIComponent).join("/");
  const facts = Object.entries({ file, authors, abstract, keywords: keywords.join(" · ") })
    .filter(([, text]) => text !== "")
    .map(([name, text]) => `<p class="${name}">${shown(text)}</p>\n`);
  return `<li><h2><a href="${href}">${shown(title)}</a></h2>\n${facts.join("")}</li>\n`;
}

function shown(text: string): string {
  return escapeHtml(showName(text));
}
