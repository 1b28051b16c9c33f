// Links from the names in a page's text, such as `Rope.Concat`, to the pages that they mean.

import type { TiogaNode } from "../../document/node.js";
import type { LinkedRange } from "../display/layout/spans.js";
import { opensBody } from "./module-header.js";
import { baseName, hrefBetween } from "./page-names.js";
import type { Page, Site } from "./site.js";

const NAME_OR_LIST_END = /(?<![\w.$])[a-z]\w*(?!\.?\w)|\]/gi;
const LISTS_MODULES = /\b(?:DIRECTORY|OPEN)\b/;
const FILE_TYPE = /^(?:tioga|mesa|config|df|bcd|mob|tip|style)$/i;
const WORD = String.raw`[\p{L}\p{N}\p{M}_]{1,255}`;
/**
 * Such as `Rope.Concat` or `Read-Me.tioga!3`. A match starts at the first dot, which is quick to
 * find. The groups are the words that hyphens join on in front, and those on each side of that dot.
 */
const DOTTED_NAME = new RegExp(
  String.raw`\.(?=${WORD})(?<=((?:${WORD}-){0,99})(${WORD})\.)(${WORD})(?:\.${WORD}){0,99}(?:!\d+)?`,
  "gu",
);
const RENAMING = /\b(\w+)\s*:\s*(\w+)(?![\w.[])/g;

/** Finds the names on one page that mean other pages. It must see the nodes in document order. */
export class Linker {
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

  readonly linksIn = (text: string, node: TiogaNode): LinkedRange[] => {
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
  };

  /** `IMPORTS R: Rope` and `OPEN R: Rope` give a module another name. */
  private learnRenamings(text: string): void {
    for (const [, name, meant] of text.matchAll(RENAMING)) {
      const module = this.modules.get(meant);
      if (module !== undefined && !this.modules.has(name)) this.modules.set(name, module);
    }
  }

  /** Modules, and the declarations in `Module USING [A, B]`. */
  private bareNames(text: string): LinkedRange[] {
    const links: LinkedRange[] = [];
    for (const { 0: name, index } of text.matchAll(NAME_OR_LIST_END)) {
      if (name === "USING" || name === "]") {
        this.isInUsingList = name === "USING";
      } else if (this.isInUsingList) {
        const page = this.lastModule;
        if (page?.facts.declared.has(name)) this.add(links, index, name, page, name);
      } else if (this.modules.has(name) || this.page.facts.isConfiguration) {
        const page = (this.lastModule = this.module(name));
        if (page) this.add(links, index, name, page);
      }
    }
    return links;
  }

  private dottedNames(text: string, isCode: boolean): LinkedRange[] {
    const links: LinkedRange[] = [];
    let lastEnd = 0;
    for (const { 0: rest, 1: front, 2: qualifier, 3: member, index } of text.matchAll(
      DOTTED_NAME,
    )) {
      const from = index - qualifier.length;
      const whole = front + qualifier + rest;
      const overlaps = from - front.length < lastEnd;
      if (from < lastEnd) continue;
      lastEnd = index + rest.length;
      const isImport = isCode && this.modules.has(qualifier);
      // In code, `data.config` is a record's field.
      if (isCode && !isImport && !isCapitalized(qualifier)) continue;
      const file = isImport || overlaps ? undefined : this.file(whole);
      if (file) {
        this.add(links, from - front.length, whole, file);
      } else {
        // A hyphen before a module's name is a minus.
        const page = isImport ? this.module(qualifier) : this.likelyModule(qualifier, member);
        if (page) this.add(links, from, `${qualifier}.${member}`, page, member);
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

  /** `member` is a name that the page may declare. */
  private add(links: LinkedRange[], from: number, name: string, page: Page, member = ""): void {
    if (!this.hrefs.has(page)) this.hrefs.set(page, hrefBetween(this.page.path, page.path));
    const anchor = page.facts.declared.has(member) ? `#${member}` : "";
    const url = page === this.page ? anchor : this.hrefs.get(page) + anchor;
    if (url !== "") links.push({ from, to: from + name.length, url });
  }
}

function isCapitalized(name: string): boolean {
  return name[0] !== name[0].toLowerCase();
}
