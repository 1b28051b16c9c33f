// The second of a site's two passes: a document's page, with its links.

import type { TiogaDocument } from "../../document/node.js";
import { textHtml } from "../convert/html/escape.js";
import { pageOf, type HtmlOptions } from "../convert/html/to-html.js";
import { compareNames, counted } from "../display/wording.js";
import { Linker } from "./linker.js";
import { baseName, folderOf, hrefBetween } from "./page-names.js";
import { BAR_STYLES, linkHtml, nameIn, siteBar, stepsAbove } from "./site-bar.js";
import type { Page, Site } from "./site.js";

export const PAGE_STYLES = `${BAR_STYLES}.tioga a.ref { text-decoration-color: color-mix(in srgb, currentColor 30%, transparent); text-underline-offset: 0.15em; }
.tioga pre a.ref { text-decoration-line: none; }
.tioga a.ref:hover { text-decoration: underline; }
.site-about { box-sizing: border-box; max-width: 64rem; margin: 1rem auto -1.5rem; padding: 0 1.5rem; color: var(--faint); overflow-wrap: anywhere; font: 0.9rem/1.6 var(--sans); }
.site-about summary { width: fit-content; color: var(--faint); cursor: pointer; }
.site-about ul { margin: 0.3rem 0 0.8rem 1rem; padding: 0; columns: 18rem; list-style: none; overflow-wrap: anywhere; }
.site-about a { color: var(--accent); text-decoration: none; }
.site-about a:hover { text-decoration: underline; }
.site-about small { color: var(--faint); }
@media (max-width: 36rem) { .site-about { margin-bottom: -1rem; padding: 0 1.2rem; } }
`;

const RELATIONS = [
  ["exports", "Implemented by"],
  ["uses", "Used by"],
] as const;

const TAG_LINES = [
  ["author", "More by"],
  ["keyword", "More on"],
] as const;

/** A fragment is for a page of the user's own, at a place unknown, so it gets no links. */
export function documentPage(
  document: TiogaDocument,
  site: Site,
  page: Page,
  options: HtmlOptions,
): string {
  if (options.fragment) return pageOf(document, options, {});
  const title = page.facts.title || baseName(page.file);
  const linker = new Linker(site, page);
  const extras = { linksIn: linker.linksIn, before: headerHtml(site, page), styles: PAGE_STYLES };
  return pageOf(document, { ...options, title }, extras);
}

/** The bar, the file's original, its authors and keywords, and the modules that depend on it. */
export function headerHtml(site: Site, page: Page): string {
  const { path, file } = page;
  const bar = siteBar(site, path, stepsAbove(site, file), baseName(file));
  const item = (other: Page): string => {
    const link = linkHtml(path, other.path, baseName(other.file));
    return `<li>${link} <small>${textHtml(nameIn(site, folderOf(other.file)))}</small></li>\n`;
  };
  const lists = RELATIONS.map(([relation, label]) => {
    const others = site.dependents[relation]
      .get(page)
      ?.toSorted((a, b) => compareNames(a.file, b.file));
    if (!others) return "";
    const summary = `<summary>${label} ${counted(others.length, "module")}</summary>`;
    return `<details>${summary}<ul>\n${others.map(item).join("")}</ul></details>\n`;
  });
  const tagLines = TAG_LINES.map(([kind, label]) => {
    const links = page.facts.tags
      .filter((tag) => tag.kind === kind)
      .map((tag) => linkHtml(path, site.paths.tagIndex(tag.id), tag.label));
    return links.length === 0 ? "" : `<div>${label} ${links.join(" · ")}</div>\n`;
  });
  const about = [originalHtml(page), ...tagLines, ...lists].join("");
  return bar + (about && `<aside class="site-about">\n${about}</aside>\n`);
}

/** Empty unless the site has a copy of the page's file. */
function originalHtml({ file, path, originals }: Page): string {
  const copy = originals?.get(file);
  if (copy === undefined) return "";
  const name = textHtml(baseName(file));
  return `<div>Original: <a href="${hrefBetween(path, copy)}" download="${name}">${name}</a></div>\n`;
}
