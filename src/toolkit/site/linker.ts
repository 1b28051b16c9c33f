// Links from the names in a page's text, such as `Rope.Concat`, to the pages that they mean.

import type { TiogaNode } from "../../document/node.js";
import { opensBody } from "./module-header.js";
import { baseName, hrefBetween } from "./page-names.js";
import type { Page, Site } from "./site.js";

interface Link {
  from: number;
  to: number;
  url: string;
}

/** What a name refers to. */
interface Target {
  page: Page;
  /** A name that the page may declare. */
  member?: string;
}

const NAME_OR_LIST_END = /(?<![\w.$])[a-z]\w*(?!\.?\w)|\]/gi;
const LISTS_MODULES = /\b(?:DIRECTORY|OPEN)\b/;
const FILE_TYPE = /^(?:tioga|mesa|config|df|bcd|mob|tip|style)$/i;
const RENAMING = /\b(\w+)\s*:\s*(\w+)(?![\w.[])/g;

/** Finds the names on one page that mean other pages. It must see the nodes in document order. */
export class Linker {
  /** The paths of the pages linked to so far. */
  readonly linked = new Set<string>();
  /** The names by which this module knows others. */
  private readonly modules: Map<string, string>;
  private readonly files = new Map<string, Page | undefined>();
  private readonly hrefs = new Map<Page, string>();
  private isInHeader = true;
  private lastModule?: Page;
  private isInUsingList = false;

  constructor(
    private readonly site: Site,
    private readonly page: Page,
  ) {
    const { directory } = page.facts;
    this.modules = new Map([...directory.values()].map((name) => [name, name]));
    for (const [name, module] of directory) this.modules.set(name, module);
  }

  linksIn(text: string, node: TiogaNode): Link[] {
    const { isSource, isConfiguration } = this.page.facts;
    const isCode = isSource && !node.comment;
    const listsModules = isCode && (this.isInHeader || isConfiguration || LISTS_MODULES.test(text));
    if (!listsModules) return this.dottedNames(text, isCode);
    this.isInHeader = (this.isInHeader || text.includes("DIRECTORY")) && !opensBody(text);
    this.learnRenamings(text);
    const links = [...this.bareNames(text), ...this.dottedNames(text, isCode)];
    return links
      .sort((a, b) => a.from - b.from)
      .filter((link, at) => link.from >= (links[at - 1]?.to ?? 0));
  }

  /** The address of a page, as this one must spell it. */
  hrefOf(page: Page): string {
    let href = this.hrefs.get(page);
    if (href === undefined) this.hrefs.set(page, (href = hrefBetween(this.page.path, page.path)));
    this.linked.add(page.path);
    return href;
  }

  /** `IMPORTS R: Rope` and `OPEN R: Rope` give a module another name. */
  private learnRenamings(text: string): void {
    for (const [, name, meant] of text.matchAll(RENAMING)) {
      const module = this.modules.get(meant);
      if (module !== undefined && !this.modules.has(name)) this.modules.set(name, module);
    }
  }

  /** Modules, and the declarations in `Module USING [A, B]`. */
  private bareNames(text: string): Link[] {
    const links: Link[] = [];
    for (const { 0: name, index } of text.matchAll(NAME_OR_LIST_END)) {
      if (name === "USING" || name === "]") {
        this.isInUsingList = name === "USING";
      } else if (this.isInUsingList) {
        const page = this.lastModule;
        if (page?.facts.declared.has(name)) this.add(links, index, name, { page, member: name });
      } else if (this.modules.has(name) || this.page.facts.isConfiguration) {
        const page = (this.lastModule = this.module(name));
        if (page) this.add(links, index, name, { page });
      }
    }
    return links;
  }

  private dottedNames(text: string, isCode: boolean): Link[] {
    const links: Link[] = [];
    for (const { from, to, qualifier, qualifierFrom, member } of dottedNamesIn(text)) {
      const isImport = isCode && this.modules.has(qualifier);
      // In code, `data.config` is a record's field.
      if (isCode && !isImport && !isCapitalized(qualifier)) continue;
      const whole = text.slice(from, to);
      const file = isImport ? undefined : this.file(whole);
      if (file) {
        this.add(links, from, whole, { page: file });
      } else {
        const page = isImport ? this.module(qualifier) : this.likelyModule(qualifier, member);
        if (page) this.add(links, qualifierFrom, `${qualifier}.${member}`, { page, member });
      }
    }
    return links;
  }

  /** Without the `DIRECTORY`'s word for it, a name must look the part: `Rope.df` is a file. */
  private likelyModule(qualifier: string, member: string): Page | undefined {
    const page = isCapitalized(qualifier) ? this.module(qualifier) : undefined;
    if (!page) return undefined;
    const { declared } = page.facts;
    // Mesa minds case, though files do not: `CHAR.LAST` is not in `Char.mesa`.
    if (!declared.has(qualifier) && !baseName(page.file).startsWith(qualifier)) return undefined;
    const isLikely = isCapitalized(member) && !FILE_TYPE.test(member);
    return isLikely || declared.has(member) ? page : undefined;
  }

  private module(name: string): Page | undefined {
    const page = this.file(`${this.modules.get(name) ?? name}.mesa`);
    return page ?? (this.page.facts.isConfiguration ? this.file(`${name}.config`) : undefined);
  }

  private file(name: string): Page | undefined {
    if (!this.files.has(name)) this.files.set(name, this.site.file(name, this.page));
    return this.files.get(name);
  }

  private add(links: Link[], from: number, name: string, { page, member }: Target): void {
    const anchor = member !== undefined && page.facts.declared.has(member) ? `#${member}` : "";
    const url = page === this.page ? anchor : this.hrefOf(page) + anchor;
    if (url !== "") links.push({ from, to: from + name.length, url });
  }
}

function isCapitalized(name: string): boolean {
  return name[0] !== name[0].toLowerCase();
}

/** Such as `Rope.Concat` or `Read-Me.tioga!3`, with its place in a text. */
export interface DottedName {
  from: number;
  to: number;
  /** The word before the first dot. What a hyphen joins to it is left out: that may be a minus. */
  qualifier: string;
  qualifierFrom: number;
  /** The word after that dot. */
  member: string;
}

const LETTER = /[\p{L}\p{N}\p{M}_]/u;
const IS_ASCII_LETTER = Array.from({ length: 128 }, (_, code) =>
  LETTER.test(String.fromCharCode(code)),
);

/** It looks only around the dots, since most of a page's text has none. */
function dottedNamesIn(text: string): DottedName[] {
  const isLetter = (at: number): boolean =>
    at >= 0 && at < text.length && (IS_ASCII_LETTER[text.charCodeAt(at)] ?? LETTER.test(text[at]));
  const wordStart = (at: number): number => {
    while (isLetter(at - 1)) at--;
    return at;
  };
  const wordEnd = (at: number): number => {
    while (isLetter(at)) at++;
    return at;
  };

  const names: DottedName[] = [];
  for (
    let dot = text.indexOf("."), to = 0;
    dot >= 0;
    dot = text.indexOf(".", Math.max(to, dot + 1))
  ) {
    if (!isLetter(dot - 1) || !isLetter(dot + 1)) continue;
    const qualifierFrom = wordStart(dot);
    // It is the rest of the name before, as in `Doc.tioga!3.old`.
    if (qualifierFrom < to) continue;
    let from = qualifierFrom;
    while (text[from - 1] === "-" && isLetter(from - 2) && wordStart(from - 1) >= to) {
      from = wordStart(from - 1);
    }
    to = wordEnd(dot + 1);
    const member = text.slice(dot + 1, to);
    while (text[to] === "." && isLetter(to + 1)) to = wordEnd(to + 1);
    if (text[to] === "!" && /\d/.test(text[to + 1] ?? "")) to = wordEnd(to + 1);
    names.push({ from, to, qualifier: text.slice(qualifierFrom, dot), qualifierFrom, member });
  }
  return names;
}
