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
.site-bar nav { flex: 1; display: flex; align-items: baseline; gap: 0.3em; min-width: 0; color: var(--faint); white-space: nowrap; }
.site-bar nav > * { min-width: 1.2em; padding-block: 0.2rem; overflow: hidden; text-overflow: ellipsis; }
.site-bar a { color: var(--accent); text-decoration: none; }
.site-bar a:hover { text-decoration: underline; }
.site-bar [aria-current] { flex-shrink: 0.3; color: var(--ink); font-weight: 600; }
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
}
@media print { .site-bar { position: static; } .site-bar form { display: none; } }
`;

/** For the page at `path`, which shows `subject`: a file, or a folder with its final `/`. */
export function siteBar(site: Site, path: string, subject: string): string {
  const href = (folder: string): string => hrefBetween(path, site.paths.index(folder));
  const steps = foldersAbove(subject).map(
    (folder) => `<a href="${href(folder)}">${textHtml(nameIn(site, folder))}</a> / `,
  );
  const here = `<span aria-current="page">${textHtml(nameIn(site, subject))}</span>`;
  return `<header class="site-bar">
<nav aria-label="Path">${steps.join("")}${here}</nav>
<form role="search" action="${href("")}">
<input type="search" name="q" aria-label="Search all pages" placeholder="Words or a “phrase”">
<button>Search</button>
</form>
</header>
<script defer src="${hrefBetween(path, site.paths.searchFolder + SCRIPT_NAME)}"></script>
`;
}

/** The last part of a file's or a folder's path. The top goes by the site's name. */
export function nameIn(site: Site, path: string): string {
  return baseName(path.replace(/\/$/, "")) || site.name;
}
