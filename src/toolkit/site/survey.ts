// The first of a site's two passes: what the other pages need to know of each one.

import { getProp, type TiogaDocument, type TiogaNode } from "../../document/node.js";
import { walk } from "../../document/tree.js";
import { roleOf, type Role } from "../display/format-roles.js";
import { EmbeddedDocuments } from "../display/layout/embedded.js";
import { Display, type DisplayOptions } from "../display/shown-text.js";
import { isSourceDocument } from "../display/source/source-code.js";
import { declarationsOf, type Declaration } from "../display/source/top-level.js";
import { describe, leadOf, titleFromName } from "../display/summary.js";
import { clip } from "../display/wording.js";
import { readModuleHeader, type ModuleHeader } from "./module-header.js";
import { baseName, splitVersion } from "./page-names.js";
import type { Field } from "./search/files.js";
import { WordCollector, type PageWords } from "./search/index-builder.js";
import { nameWords, wordsOf } from "./search/words.js";
import { documentTags, type ListedMessage, type Tag } from "./tags.js";

/** It is kept for the whole run, so its size is bounded whatever the document's. */
export interface PageFacts extends ModuleHeader {
  title: string;
  authors: string;
  keywords: string;
  /** The abstract, or else the first words that tell something. */
  about: string;
  tags: Tag[];
  isSource: boolean;
  /** The names that it declares, each an anchor on its page. */
  declared: Set<string>;
  /** How many it has, if it is a page of mail. */
  messages?: number;
}

export interface Survey {
  facts: PageFacts;
  words: PageWords;
  messages: ListedMessage[];
}

const NO_DESCRIPTION = { title: "", authors: "", keywords: "", about: "", tags: [] };
const NO_CODE = { ...readModuleHeader([]), isSource: false, declared: new Set<string>() };
/** Each fact is empty when there is nothing to say. */
export const NO_FACTS: PageFacts = { ...NO_DESCRIPTION, ...NO_CODE };

export const MAX_TITLE = 200;
/** What a search result says when it shows no line. */
export const BLURB = 140;
const MAX_ABSTRACT = 1000;
const MAX_LEAD = 240;
const MAX_DECLARED = 10_000;
const OPENING_NODES = 80;
/** A paper names its subject and its authors within this many nodes, whatever their formats. */
const FRONT_NODES = 16;

const FIELDS_BY_ROLE: Partial<Record<Role, Field>> = {
  subtitle: "heading",
  title: "title",
  heading: "heading",
  authors: "authors",
  abstract: "opening",
};

const DECLARATION = /:\s*(?:\w+\s+){0,3}(?:PROC|TYPE\s*[=~])/;
const OWN_DECLARATION =
  /^\s*(\w+)\s*:(?!\s*(?:TYPE\s*[=~]\s*\w+\.\w+;|(?:CEDAR\s+)?(?:DEF|PROG|MONITOR\b)))/;

export function surveyDocument(
  document: TiogaDocument,
  file: string,
  options: DisplayOptions,
): Survey {
  const shown = shownNodes(document, options);
  const isSource = isSourceDocument(document, options);
  const declarations = isSource ? declarationsIn(document.root, shown) : undefined;
  const facts = declarations
    ? describeModule(shown, [...declarations.values()].flat().slice(0, MAX_DECLARED))
    : describeDocument(document, file);

  const words = new WordCollector();
  const title = [...nameWords(baseName(file)), ...wordsOf(facts.title)];
  words.addCard({ blurb: clip(facts.about, BLURB) }, { title, authors: wordsOf(facts.authors) });
  shown.forEach(({ node, text }, at) => {
    const isFront = at < FRONT_NODES && !node.comment;
    const field = FIELDS_BY_ROLE[roleOf(node)] ?? (isFront ? "opening" : "text");
    // Source code has a heading for every few procedures.
    const inSource = field === "heading" && node.comment ? "opening" : "text";
    words.addText(text, isSource ? inSource : field, declarations?.get(node));
  });
  return { facts, words: words.finish(), messages: [] };
}

function declarationsIn(root: TiogaNode, shown: ShownNode[]): Map<TiogaNode, Declaration[]> {
  const texts = new Map(shown.map(({ node, text }) => [node, text]));
  const all = declarationsOf([root], (node) => texts.get(node) ?? "");
  // An anchor with a dot is a name within a declaration, which `Module.Name` can't mean.
  const isNameable = ({ anchor }: Declaration): boolean => !anchor.includes(".");
  return new Map([...all].map(([node, list]) => [node, list.filter(isNameable)]));
}

function describeDocument(document: TiogaDocument, file: string): PageFacts {
  const { title, authors, keywords, abstract, lead } = describe(document);
  return {
    ...NO_FACTS,
    title: clip(title || titleFromName(splitVersion(baseName(file)).name), MAX_TITLE),
    authors: clip(authors, MAX_TITLE),
    keywords: clip(keywords.join(" · "), MAX_ABSTRACT),
    about: clip(abstract, MAX_ABSTRACT) || clip(lead, MAX_LEAD),
    tags: documentTags(authors, keywords),
  };
}

/** A module has no title. Comments after its first declaration describe only a part of it. */
function describeModule(shown: ShownNode[], declarations: Declaration[]): PageFacts {
  const code = shown.filter(({ node }) => !node.comment).map(({ text }) => text);
  const opening = shown.slice(0, OPENING_NODES);
  const end = opening.findIndex(({ node, text }) => !node.comment && DECLARATION.test(text));
  const comments = opening.slice(0, end < 0 ? undefined : end).filter(({ node }) => node.comment);
  const about = clip(leadOf(comments) || listDeclarations(code, declarations), MAX_LEAD);
  const declared = new Set(declarations.map(({ anchor }) => anchor));
  return { ...NO_FACTS, ...readModuleHeader(code), isSource: true, about, declared };
}

/** For a module that does not describe itself. `ROPE: TYPE = Rope.ROPE` would tell nothing. */
function listDeclarations(code: string[], declarations: Declaration[]): string {
  const own = new Set(code.map((text) => OWN_DECLARATION.exec(text)?.[1]));
  const listed = declarations.filter(({ anchor, owner }) => !owner && own.has(anchor));
  return listed.length === 0 ? "" : `Declares ${listed.map(({ anchor }) => anchor).join(", ")}`;
}

interface ShownNode {
  node: TiogaNode;
  text: string;
}

/** The text on a document's page, without the cost of laying it out. */
export function shownNodes({ root, dialect }: TiogaDocument, options: DisplayOptions): ShownNode[] {
  const shown: ShownNode[] = [];
  const embedded = new EmbeddedDocuments();
  const add = (top: TiogaNode): void => {
    const display = new Display(top, options, top === root ? dialect : "classic");
    for (const { node } of walk(top)) {
      if (getProp(node, "Artwork") === undefined) {
        if (node.text !== "") shown.push({ node, text: display.text(node) });
      } else {
        // A picture's own text is only a placeholder.
        const inner = top === root && embedded.rootIn(node);
        if (inner) add(inner);
      }
    }
  };
  add(root);
  return shown;
}
