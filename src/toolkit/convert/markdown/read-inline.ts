// Markdown's text, with its marks and links, to the looks and character properties of a node.

import type { Token } from "markdown-it";
import { markupProperty } from "../../../document/known-properties.js";
import {
  copyProps,
  sameProps,
  type CharPropsRun,
  type Property,
  type Run,
  type TiogaNode,
} from "../../../document/node.js";
import type { Range } from "../../display/layout/spans.js";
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
const LOOKS = new Map<string, string>(DELIMITED.map(({ tag, look }) => [tag, look]));

/** The pieces of a paragraph, a heading or a cell, which starts at `offset`. */
export function readInline(tokens: readonly Token[], offset: number): Piece[] {
  return new InlineReader(tokens).read(offset);
}

class InlineReader {
  private readonly pieces: Piece[] = [];
  /** A look for each mark that is open. */
  private readonly open: string[] = [];
  private looks = "";
  /** Of the link that is open. */
  private props = NO_PROPS;
  private link?: { target: Target; level: number; firstPiece: number };
  private tags?: Map<Token, string>;

  constructor(private readonly tokens: readonly Token[]) {}

  read(offset: number): Piece[] {
    for (const token of this.tokens) {
      checkNesting(token.level, offset);
      this.token(token);
    }
    return this.pieces;
  }

  private token(token: Token): void {
    const { type, content } = token;
    switch (type) {
      case "text":
        return this.text(content);
      case "text_special":
        return this.add(content.replace(/[\n\r]/, " "));
      case "softbreak":
        return this.add(" ");
      case "hardbreak":
        return this.add("\n");
      case "code_inline":
        return this.add(content, this.props, CODE_LOOK);
      case "math":
        return this.add(content.replace(/\n[ \t]*/g, " "), [markupProperty("math"), ...this.props]);
      case "html_inline":
        return this.html(token);
      case "footnote": {
        const { text, props } = footnoteLabel(content.slice(2, -1));
        return this.add(text, props, TAGGED.get("sup"));
      }
      case "link_open":
        // An autolink may stand in another link's text.
        return this.link ? undefined : this.openLink(targetOf(token, "href"), token.level);
      case "link_close":
        return token.level === this.link?.level ? this.closeLink() : undefined;
      case "image":
        return this.image(token);
      default:
        return this.setLook(LOOKS.get(token.tag)!, token.nesting > 0);
    }
  }

  private html(token: Token): void {
    const { content } = token;
    const look = (this.tags ??= pairedTags(this.tokens)).get(token);
    if (look !== undefined) this.setLook(look, content[1] !== "/");
    else if (/^<br ?\/?>$/i.test(content)) this.add("\n");
    else this.add(content, [htmlProperty(content), ...this.props]);
  }

  private image(token: Token): void {
    const target = targetOf(token, "src");
    // A property needs characters to sit on.
    const text = plainText(token.children!) || target.url;
    if (text === "") this.addSource(`![]${targetSource(target)}`);
    else this.add(text, [...this.props, ...targetProps("Image", target)]);
  }

  private text(text: string): void {
    let at = 0;
    for (const { from, to, url } of this.link ? [] : bareLinksIn(text)) {
      this.add(text.slice(at, from));
      this.openLink({ url });
      this.add(text.slice(from, (at = to)));
      this.closeLink();
    }
    this.add(text.slice(at));
  }

  private openLink(target: Target, level = 0): void {
    this.link = { target, level, firstPiece: this.pieces.length };
    this.props = targetProps("Link", target);
  }

  private closeLink(): void {
    const { target, firstPiece } = this.link!;
    this.link = undefined;
    this.props = NO_PROPS;
    if (this.pieces.length === firstPiece) this.addSource(`[]${targetSource(target)}`);
  }

  /** What shows nothing is kept for Markdown alone. */
  private addSource(source: string): void {
    this.add(source, [markupProperty("hidden"), ...this.props]);
  }

  private setLook(look: string, isOn: boolean): void {
    if (isOn) this.open.push(look);
    else this.open.splice(this.open.lastIndexOf(look), 1);
    this.looks = sorted(this.open);
  }

  private add(text: string, props = this.props, look?: string): void {
    if (text === "") return;
    this.pieces.push({ text, looks: look ? sorted([...this.open, look]) : this.looks, props });
  }
}

export function footnoteLabel(label: string): Piece {
  return { text: `[${label}]`, props: [markupProperty("footnote")] };
}

/** A block of raw HTML, with its comments hidden. One that is never closed runs to the end. */
export function readHtmlBlock(html: string): Piece[] {
  return html
    .split(/(<!--(?:-?>|[^]*?(?:-->|$)))/)
    .map((text, at) => (at % 2 === 0 ? { text } : { text, props: [htmlProperty(text)] }));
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

function sorted(looks: readonly string[]): string {
  return looks.length < 2 ? (looks[0] ?? "") : [...new Set(looks)].sort().join("");
}

function plainText(tokens: readonly Token[]): string {
  const textOf = ({ type, content, children }: Token): string =>
    children ? plainText(children) : type.endsWith("break") ? " " : content;
  return tokens
    .map(textOf)
    .join("")
    .replace(/[\n\r]/g, " ");
}

function htmlProperty(html: string): Property {
  return markupProperty(html.startsWith("<!--") ? "hidden" : "html");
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

/** The look of each tag that has its partner within the same marks. Other HTML stays as it is. */
function pairedTags(tokens: readonly Token[]): Map<Token, string> {
  const looks = new Map<Token, string>();
  const levels = [new Map<string, Token>()];
  for (const token of tokens) {
    if (token.nesting > 0) levels.push(new Map());
    if (token.nesting < 0) levels.pop();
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
function bareLinksIn(text: string): (Range & { url: string })[] {
  const links: (Range & { url: string })[] = [];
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
