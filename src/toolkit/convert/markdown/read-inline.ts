// Markdown's text, with its marks and links, to the looks and character properties of a node.

import type { Token } from "markdown-it";
import { sortedLooks } from "../../../document/edit/styles.js";
import { markupProperty, type Markup } from "../../../document/known-properties.js";
import {
  copyProps,
  sameProps,
  type CharPropsRun,
  type Property,
  type Run,
  type TiogaNode,
} from "../../../document/node.js";
import type { LinkedRange } from "../../display/layout/spans.js";
import { runsScript, type Target, type TargetKind } from "../../display/links.js";
import { CODE_LOOK, DELIMITED, TAGGED } from "./github-syntax.js";
import { addressLength, checkNesting } from "./parse.js";
import { targetSource } from "./spelling.js";

/** Text with its looks, in ascending order, and its character properties. */
export interface Piece {
  text: string;
  looks?: string;
  /** Neighbours are one stretch if they share this very list. */
  props?: Property[];
}

const NO_PROPS: Property[] = [];
/** On an object that touches an equal one before it. An edit would else make one of the two. */
const REPEAT: Property = { name: "Repeat", value: "1" };

/** The pieces of a paragraph, a heading or a cell, which starts at `offset`. */
export function readInline(tokens: readonly Token[], offset: number): Piece[] {
  const pieces: Piece[] = [];
  const marks = looksOfMarks(tokens);
  /** A look for each mark that is open. */
  const open: string[] = [];
  let link: { target: Target; props: Property[]; level: number; firstPiece: number } | undefined;

  const add = (text: string, props = link?.props, look = ""): void => {
    if (text !== "") pieces.push({ text, looks: sortedLooks(open.join("") + look), props });
  };
  const addMarkup = (text: string, kind: Markup): void =>
    add(text, [markupProperty(kind), ...(link?.props ?? [])]);

  for (const token of tokens) {
    const { type, content, level } = token;
    const look = marks.get(token);
    checkNesting(level, offset);
    if (look !== undefined) {
      if (token.nesting < 0 || content[1] === "/") open.splice(open.lastIndexOf(look), 1);
      else open.push(look);
    } else if (type === "text") {
      let at = 0;
      for (const { from, to, url } of link ? [] : bareLinksIn(content)) {
        add(content.slice(at, from));
        add(content.slice(from, (at = to)), targetProps("Link", { url }));
      }
      add(content.slice(at));
    } else if (type === "text_special") add(content.replace(/[\n\r]/, " "));
    else if (type === "softbreak") add(" ");
    else if (type === "hardbreak") add("\n");
    else if (type === "code_inline") add(content, link?.props, CODE_LOOK);
    else if (type === "math") addMarkup(content.replace(/\n[ \t]*/g, " "), "math");
    else if (type === "html_inline") {
      if (/^<br ?\/?>$/i.test(content)) add("\n");
      else addMarkup(content, content.startsWith("<!--") ? "hidden" : "html");
    } else if (type === "footnote") {
      const { text, props } = footnoteLabel(content.slice(2, -1));
      add(text, props, TAGGED.get("sup"));
    } else if (type === "image") {
      const target = targetOf(token, "src");
      // A property needs characters to sit on. What shows nothing is kept for Markdown alone.
      const text = plainText(token.children!) || target.url;
      if (text === "") addMarkup(`![]${targetSource(target)}`, "hidden");
      else add(text, [...(link?.props ?? []), ...targetProps("Image", target)]);
    } else if (type === "link_open") {
      const target = targetOf(token, "href");
      // An autolink may stand in another link's text.
      link ??= { target, props: targetProps("Link", target), level, firstPiece: pieces.length };
    } else if (type === "link_close" && level === link?.level) {
      const { target, firstPiece } = link;
      link = undefined;
      if (pieces.length === firstPiece) addMarkup(`[]${targetSource(target)}`, "hidden");
    }
  }
  return pieces;
}

export function footnoteLabel(label: string): Piece {
  return { text: `[${label}]`, props: [markupProperty("footnote")] };
}

/** A block of raw HTML, with its comments hidden. One that is never closed runs to the end. */
export function readHtmlBlock(html: string): Piece[] {
  const parts = html.split(/(<!--(?:-?>|[^]*?(?:-->|$)))/);
  return parts.map((text, at) => (at % 2 ? { text, props: [markupProperty("hidden")] } : { text }));
}

export function nodeOf(pieces: readonly Piece[], format: string): TiogaNode {
  const runs: Run[] = [];
  const stretches: CharPropsRun[] = [];
  let whole = "";
  for (const { text, looks = "", props = NO_PROPS } of pieces) {
    const { length } = text;
    if (length === 0) continue;
    whole += text;
    const [run, stretch] = [runs.at(-1), stretches.at(-1)];
    if (run?.looks === looks) run.length += length;
    else runs.push({ length, looks });
    if (stretch?.props === props) stretch.length += length;
    else if (stretch && sameProps(stretch.props, props)) {
      stretches.push({ length, props: [...props, REPEAT] });
    } else stretches.push({ length, props });
  }
  const node: TiogaNode = { text: whole, format };
  if (runs.some(({ looks }) => looks !== "")) node.runs = runs;
  if (stretches.some(({ props }) => props.length > 0)) {
    node.charProps = stretches.map(({ length, props }) => ({ length, props: copyProps(props) }));
  }
  return node;
}

function plainText(tokens: readonly Token[]): string {
  const textOf = ({ type, content, children }: Token): string =>
    children ? plainText(children) : type.endsWith("break") ? " " : content.replace(/[\n\r]/g, " ");
  return tokens.map(textOf).join("");
}

function targetOf(token: Token, attribute: string): Target {
  return { url: String(token.attrGet(attribute)), title: String(token.attrGet("title") ?? "") };
}

function targetProps(kind: TargetKind, { url, title }: Target): Property[] {
  const props: Property[] = [{ name: kind, value: url }];
  if (title) props.push({ name: `${kind}Title`, value: title });
  if (runsScript(url)) props.push(markupProperty("address"));
  return props;
}

/** The look of each mark, and of each tag that has its partner within the same marks. */
function looksOfMarks(tokens: readonly Token[]): Map<Token, string> {
  const looks = new Map<Token, string>();
  const levels = [new Map<string, Token>()];
  for (const token of tokens) {
    if (token.nesting > 0) levels.push(new Map());
    if (token.nesting < 0) levels.pop();
    const mark = DELIMITED.find(({ tag }) => tag === token.tag);
    if (mark) looks.set(token, mark.look);
    if (token.type !== "html_inline") continue;
    const [, slash, name = ""] = /^<(\/?)(\w+)>$/.exec(token.content.toLowerCase()) ?? [];
    const look = TAGGED.get(name === "u" ? "ins" : name);
    if (look === undefined) continue;
    const openers = levels[levels.length - 1];
    const opener = openers.get(look);
    if (!slash) openers.set(look, opener ?? token);
    else if (opener && openers.delete(look)) looks.set(opener, look).set(token, look);
  }
  return looks;
}

const WEB_START = /(?<![a-z])https?:\/\/|(?<![^\s*_~([\]])www\./;
const MAIL_ADDRESS = /(?<![\w.+/-])[\w.+-]+@[\w-]+(?:\.[\w-]+){1,20}(?<=[a-z])(?!\.?[\w-])/;
const BARE_LINK = new RegExp(`(${MAIL_ADDRESS.source})|${WEB_START.source}`, "gi");
const MAX_LENGTH = 2000;

/** The addresses that GitHub makes links of. The parser has taken most that have a scheme. */
function bareLinksIn(text: string): LinkedRange[] {
  const links: LinkedRange[] = [];
  if (!/@|www\.|:\/\//i.test(text)) return links;
  for (const { 0: start, 1: mail, index: from } of text.matchAll(BARE_LINK)) {
    if (from < (links.at(-1)?.to ?? 0)) continue;
    const scheme = mail ? "mailto:" : start.endsWith(".") ? "http://" : "";
    const rest = text.slice(from, from + MAX_LENGTH);
    const length = mail ? mail.length : addressLength(scheme + rest) - scheme.length;
    if (!mail && length <= start.length) continue;
    links.push({ from, to: from + length, url: scheme + text.slice(from, from + length) });
  }
  return links;
}
