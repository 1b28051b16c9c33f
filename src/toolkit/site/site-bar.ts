// What every page of a site keeps in view: the way back, and the search box.

import { textHtml } from "../convert/html/escape.js";
import { baseName, foldersAbove, hrefBetween } from "./page-names.js";
import { SCRIPT_NAME } from "./search/files.js";
import type { Site } from "./site.js";

export const BAR_STYLES = `:root { --bar: 3.2rem; scroll-padding-top: var(--bar); }
.site-bar {
  position: sticky; top: 0; z-index: 2; box-sizing: border-box; height: var(--bar);
  display: flex; gap: 0.3rem 1.5rem; align-items: center; padding: 0 1.5rem;
  border-bottom: 1px solid var(--rule); background: var(--panel); font: 0.9rem/1.4 var(--sans);
}
.site-bar nav { flex: 1; display: grid; grid-auto-flow: column; grid-auto-columns: minmax(0, max-content); gap: 0.3em; min-width: 0; white-space: nowrap; }
.site-bar nav > * { padding-block: 0.2rem; overflow: hidden; text-overflow: ellipsis; }
.site-bar nav > * + ::before { content: "/ "; content: "/ " / ""; color: var(--faint); font-weight: 400; }
.site-bar a { color: var(--accent); text-decoration: none; }
.site-bar a:hover { text-decoration: underline; }
.site-bar [aria-current] { font-weight: 600; }
.site-bar form { display: flex; flex: 0 1 min(22rem, 45%); gap: 0.4rem; min-width: 0; }
.site-bar input, .site-bar button {
  padding: 0.35rem 0.6rem; border: 1px solid var(--faint); border-radius: 6px;
  background: var(--paper); color: inherit; font: 1rem/1.2 var(--sans);
}
.site-bar input { flex: 1; min-width: 0; }
.site-bar button { font-size: inherit; cursor: pointer; }
mark { border-radius: 2px; background: color-mix(in srgb, var(--accent) 25%, transparent); color: inherit; }
mark.current { outline: 2px solid var(--accent); }
@media (max-width: 36rem) {
  :root { --bar: 4.6rem; }
  .site-bar { flex-direction: column; justify-content: center; align-items: stretch; gap: 0.15rem; padding-inline: 1.2rem; }
  .site-bar nav, .site-bar form { flex: none; }
  .site-bar nav > a:not(:first-child, :last-of-type) { display: none; }
  .site-bar nav > a:nth-child(n + 3)::before { content: "/ … / "; content: "/ … / " / ""; }
}
@media print { .site-bar { position: static; } .site-bar form { display: none; } }
`;

/** A link in the bar's path. */
export interface Step {
  name: string;
  path: string;
}

/** For the page at `path`, which is called `name`. The front page has no steps above it. */
export function siteBar(site: Site, path: string, above: readonly Step[], name: string): string {
  const home = hrefBetween(path, site.paths.index(""));
  const steps = above.map((step) => linkHtml(path, step.path, step.name));
  // The front page also shows a search's results, so it needs a link back to itself.
  const here =
    steps.length === 0
      ? `<a href="${home}" aria-current="page">${textHtml(name)}</a>`
      : `<span aria-current="page">${textHtml(name)}</span>`;
  return `<header class="site-bar">
<nav aria-label="Path">${steps.join("")}${here}</nav>
<form role="search" action="${home}">
<input type="search" name="q" aria-label="Search all pages" placeholder="Words or a “phrase”">
<button>Search</button>
</form>
</header>
<script defer src="${hrefBetween(path, site.paths.searchFolder + SCRIPT_NAME)}"></script>
`;
}

/** The folders that hold a file, or a folder with its final `/`. */
export function stepsAbove(site: Site, subject: string): Step[] {
  return foldersAbove(subject).map((folder) => ({
    name: nameIn(site, folder),
    path: site.paths.index(folder),
  }));
}

/** A link on the page at `from`. */
export function linkHtml(from: string, to: string, text: string, anchor?: string): string {
  return `<a href="${hrefBetween(from, to)}${anchor ? `#${anchor}` : ""}">${textHtml(text)}</a>`;
}

/** The last part of a file's or a folder's path. The top goes by the site's name. */
export function nameIn(site: Site, path: string): string {
  return baseName(path.replace(/\/$/, "")) || site.map.name;
}
