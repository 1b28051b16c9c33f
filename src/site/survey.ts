// The first of a site's two passes: what the other pages need to know of each one.

import { declaredNames } from "../display/declarations.js";
import type { DisplayOptions } from "../display/shown-text.js";
import { isSourceDocument } from "../display/source-code.js";
import { describe } from "../display/summary.js";
import type { TiogaDocument } from "../document/node.js";
import { readModuleHeader, type ModuleHeader } from "./module-header.js";
import { collectWords, type PageWords } from "./search/page-words.js";
import { shownNodes, type ShownNode } from "./shown-nodes.js";
import { clip } from "./wording.js";

/** It is kept for the whole run, so its size is bounded whatever the document's. */
export interface PageFacts extends ModuleHeader {
  /** Empty when there is none, and no line will do as one. */
  title: string;
  authors: string;
  keywords: string;
  /** The abstract, or else the first words that tell something. */
  about: string;
  isSource: boolean;
  /** The names that it declares, each an anchor on its page. */
  declared: Set<string>;
}

export interface Survey {
  facts: PageFacts;
  words: PageWords;
}

const MAX_TITLE = 200;
const MAX_ABSTRACT = 1000;
const MAX_LEAD = 240;
const MAX_DECLARED = 10_000;
const LISTED_NAMES = 20;

const OWN_DECLARATION =
  /^\s*(\w+)\s*:(?!\s*(?:TYPE\s*[=~]\s*\w+\.\w+;|(?:CEDAR\s+)?(?:DEF|PROG|MONITOR\b)))/;

export function surveyDocument(document: TiogaDocument, options: DisplayOptions): Survey {
  const isSource = isSourceDocument(document, options);
  const { title, authors, keywords, abstract, lead } = describe(document, isSource);
  const shown = [...shownNodes(document, options)];
  const declared = new Set([...declaredNames(document, options)].slice(0, MAX_DECLARED));
  const facts = {
    title: clip(title, MAX_TITLE),
    authors: clip(authors, MAX_TITLE),
    keywords: clip(keywords.join(" · "), MAX_ABSTRACT),
    about:
      clip(abstract, MAX_ABSTRACT) || clip(lead || listDeclarations(shown, declared), MAX_LEAD),
    isSource,
    declared,
    ...readModuleHeader(isSource ? shown : []),
  };
  return { facts, words: collectWords(shown, declared) };
}

/** For a module that does not describe itself. `ROPE: TYPE = Rope.ROPE` would tell nothing. */
function listDeclarations(shown: readonly ShownNode[], declared: ReadonlySet<string>): string {
  const names: string[] = [];
  for (const { node, text } of shown) {
    const [, name] = (!node.comment && OWN_DECLARATION.exec(text)) || [];
    if (name !== undefined && declared.has(name) && names.push(name) === LISTED_NAMES) break;
  }
  return names.length === 0 ? "" : `Declares ${[...new Set(names)].join(", ")}`;
}
