// The first of a site's two passes: what the other pages need to know of each one.

import { declaredNames } from "../display/source/declarations.js";
import { leadOf } from "../display/opening-words.js";
import type { DisplayOptions } from "../display/shown-text.js";
import { isSourceDocument } from "../display/source/source-code.js";
import { describe } from "../display/summary.js";
import type { TiogaDocument } from "../document/node.js";
import { readModuleHeader, type ModuleHeader } from "./links/module-header.js";
import { collectWords, type PageWords } from "./search/page-words.js";
import { shownNodes, type ShownNode } from "./shown-nodes.js";
import { clip } from "./wording.js";

/** What a list says of a page. Each is empty when there is nothing to say. */
interface Description {
  title: string;
  authors: string;
  keywords: string;
  /** The abstract, or else the first words that tell something. */
  about: string;
}

/** It is kept for the whole run, so its size is bounded whatever the document's. */
export interface PageFacts extends Description, ModuleHeader {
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
const OPENING_NODES = 80;
const LISTED_NAMES = 20;

const DECLARATION = /:\s*(?:\w+\s+){0,3}(?:PROC|TYPE\s*[=~])/;
const OWN_DECLARATION =
  /^\s*(\w+)\s*:(?!\s*(?:TYPE\s*[=~]\s*\w+\.\w+;|(?:CEDAR\s+)?(?:DEF|PROG|MONITOR\b)))/;

export function surveyDocument(document: TiogaDocument, options: DisplayOptions): Survey {
  const isSource = isSourceDocument(document, options);
  const shown = shownNodes(document, options);
  const declared = new Set([...declaredNames(document, options)].slice(0, MAX_DECLARED));
  const facts = {
    ...(isSource ? describeModule(shown, declared) : describeDocument(document)),
    ...readModuleHeader(isSource ? shown : []),
    isSource,
    declared,
  };
  return { facts, words: collectWords(shown, declared) };
}

function describeDocument(document: TiogaDocument): Description {
  const { title, authors, keywords, abstract, lead } = describe(document);
  return {
    title: clip(title, MAX_TITLE),
    authors: clip(authors, MAX_TITLE),
    keywords: clip(keywords.join(" · "), MAX_ABSTRACT),
    about: clip(abstract, MAX_ABSTRACT) || clip(lead, MAX_LEAD),
  };
}

/** It goes by its file's name. Comments after its first declaration are about a part of it. */
function describeModule(shown: readonly ShownNode[], declared: ReadonlySet<string>): Description {
  const opening = shown.slice(0, OPENING_NODES);
  const end = opening.findIndex(({ node, text }) => !node.comment && DECLARATION.test(text));
  const comments = opening.slice(0, end < 0 ? undefined : end).filter(({ node }) => node.comment);
  const about = leadOf(comments) || listDeclarations(shown, declared);
  return { title: "", authors: "", keywords: "", about: clip(about, MAX_LEAD) };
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
