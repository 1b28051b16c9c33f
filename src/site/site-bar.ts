// What every page of a site has at its top: the way back, and the search box. It needs no script.

import { baseName, foldersAbove, hrefBetween } from "./page-names.js";
import type { Site } from "./site.js";
import { textHtml } from "./wording.js";

export const BAR_STYLES = `.site-bar {
  display: flex; flex-wrap: wrap; gap: 0.5rem 1.5rem; align-items: center; padding: 0.6rem 1.5rem;
  border-bottom: 1px solid var(--rule); background: var(--panel); font: 0.9rem/1.4 var(--sans);
}
.site-bar nav { flex: 1000 1 auto; min-width: 0; color: var(--faint); overflow-wrap: anywhere; }
.site-bar a { color: var(--accent); text-decoration: none; }
.site-bar a:hover { text-decoration: underline; }
.site-bar [aria-current] { color: var(--ink); font-weight: 600; }
.site-bar form { display: flex; flex: 1 1 22rem; gap: 0.4rem; min-width: 0; }
.site-bar input, .site-bar button {
  padding: 0.35rem 0.6rem; border: 1px solid var(--faint); border-radius: 6px;
  background: var(--paper); color: inherit; font: 1rem/1.2 var(--sans);
}
.site-bar input { flex: 1; min-width: 0; }
.site-bar button { font-size: inherit; cursor: pointer; }
@media (max-width: 36rem) { .site-bar { padding-inline: 1.2rem; } }
@media print { .site-bar form { display: none; } }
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
<input type="search" name="q" aria-label="Search all pages" placeholder="Words, or a file’s name">
<button>Search</button>
</form>
</header>
`;
}

/** The last part of a file's or a folder's path. The top goes by the site's name. */
export function nameIn(site: Site, path: string): string {
  return baseName(path.replace(/\/$/, "")) || site.name;
}
