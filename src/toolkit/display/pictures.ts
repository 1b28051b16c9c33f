// Pictures and rules: what a node with the property `Artwork` looks like, and its label.

import { getProp, type TiogaNode } from "../../document/node.js";
import { crc32 } from "../../format/bytes/checksums.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { Budget, PictureFault } from "../interpress/limits.js";
import { drawMaster, MAX_SIDE, type Bounds, type Page } from "../interpress/machine.js";
import { textProp } from "./format-roles.js";
import type { Figure } from "./layout/blocks.js";
import type { Entry } from "./layout/outline.js";
import { replaceInSpans, textOf, trimSpans, type Spans } from "./layout/spans.js";
import { showName } from "./shown-text.js";

export interface Drawing extends Page {
  /** Whether it is scaled up, as well as down, to the column's width. */
  fitsColumn: boolean;
}

/** Has neither field for a class of picture that is never drawn. */
interface Attempt {
  drawing?: Drawing;
  /** Why it was not drawn, such as "operator 7 is not supported". */
  fault?: string;
}

/** A filled bar in the color of the text, in points. With no length it spans the column. */
export interface Bar {
  thickness: number;
  length?: number;
}

/** The characters that are read of a picture's bounds or a rule's text. */
const MAX_DESCRIPTION = 4096;

const POINTS = new Map([
  ["bp", 1],
  ["pt", 72 / 72.27],
  ["pc", (12 * 72) / 72.27],
  ["in", 72],
  ["cm", 72 / 2.54],
  ["mm", 72 / 25.4],
]);

/** Draws the pictures of one document, which share a budget and the ids of one page. */
export class Easel {
  private readonly budget = new Budget();
  private readonly timesDrawn = new Map<string, number>();

  draw(node: TiogaNode): Attempt {
    if (!hasClass(node, "interpress")) return {};
    try {
      const master = masterOf(node);
      const page = drawMaster(master, boundsOf(node), this.idPrefix(master), this.budget);
      const fitsColumn = textProp(node, "Fit")?.trim().toUpperCase() === "TRUE";
      return { drawing: { ...page, fitsColumn } };
    } catch (error) {
      if (error instanceof PictureFault) return { fault: error.message };
      throw error;
    }
  }

  /** It comes from the content, so that pictures from several documents can share a page too. */
  private idPrefix(master: Uint8Array): string {
    const name = `clip_${crc32(master).toString(36)}`;
    const earlier = this.timesDrawn.get(name) ?? 0;
    this.timesDrawn.set(name, earlier + 1);
    return earlier === 0 ? name : `${name}_${earlier}`;
  }
}

/** The bar that a `Rule` node's text describes, as in "thickness: 2 pt length: 2 in". */
export function barOf(node: TiogaNode): Bar | undefined {
  if (!hasClass(node, "rule")) return undefined;
  const words = wordsOf(node.text);
  const stated = (key: string): number | undefined => {
    const at = words.lastIndexOf(key);
    const points = at < 0 ? NaN : toPoints(words[at + 1], words[at + 2]);
    return points > 0 && points <= MAX_SIDE ? points : undefined;
  };
  return {
    thickness: stated("thickness:") ?? typedThickness(words),
    length: stated("length:"),
  };
}

/** A rule may be typed as it should look: `---`, `===` or `###`. */
function typedThickness(words: readonly string[]): number {
  const typed = words.findLast((word) => /^([—―=~#]|-(?![\d.]))/.test(word))?.[0] ?? "=";
  if (typed === "~" || typed === "#") return 8;
  return typed === "=" ? 1 : 0.4;
}

function hasClass(node: TiogaNode, name: string): boolean {
  return textProp(node, "Artwork")?.trim().toLowerCase() === name;
}

function masterOf(node: TiogaNode): Uint8Array {
  const value = getProp(node, "Interpress");
  if (value === undefined) throw new PictureFault("the node has no Interpress property");
  return typeof value === "string" ? encodeUtf8(value) : value;
}

/** From "0 mm xmin 0 mm ymin 113.9 mm xmax 174.3 mm ymax". A missing edge is 0, a bad one NaN. */
function boundsOf(node: TiogaNode): Bounds {
  const words = wordsOf(textProp(node, "Bounds") ?? "");
  const edge = (name: string): number => {
    const at = words.lastIndexOf(name);
    return at < 0 ? 0 : toPoints(words[at - 2], words[at - 1]);
  };
  return { xmin: edge("xmin"), ymin: edge("ymin"), xmax: edge("xmax"), ymax: edge("ymax") };
}

function wordsOf(text: string): string[] {
  return (
    text
      .slice(0, MAX_DESCRIPTION)
      .toLowerCase()
      .match(/[^\s:]+:?/g) ?? []
  );
}

/** NaN unless they are a number and a unit. */
function toPoints(number: string, unit: string): number {
  return Number(number) * (POINTS.get(unit) ?? NaN);
}

/** What a placeholder says of a picture. */
export interface Picture {
  /** Such as "Picture: Interpress, 165 × 31 mm". */
  label: string;
  /** In millimetres. */
  size?: { width: number; height: number };
}

const MILLIMETRES_PER_POINT = 25.4 / 72;

export function pictureOf(node: TiogaNode): Picture | undefined {
  if (getProp(node, "Artwork") === undefined) return undefined;
  const size = sizeOf(node);
  const facts = [showName(textProp(node, "Artwork") ?? "").trim()];
  if (size) facts.push(`${size.width} × ${size.height} mm`);
  const known = facts.filter(Boolean).join(", ");
  return { label: known ? `Picture: ${known}` : "Picture", size };
}

/** A picture's label and text, for where no box can be drawn. The label replaces Cedar's placeholder. */
export function labelledText({ node, picture, spans, remark }: Figure, fault?: string): Spans {
  const cause = fault === undefined ? "" : `; not drawn: ${fault}`;
  const text =
    hasClass(node, "interpress") || textOf(spans).search(PLACEHOLDER) >= 0 ? remark : spans;
  return [{ text: `[${picture.label}${cause}] `, looks: "" }, ...text];
}

function sizeOf(node: TiogaNode): Picture["size"] {
  const { xmin, ymin, xmax, ymax } = boundsOf(node);
  const width = Math.round((xmax - xmin) * MILLIMETRES_PER_POINT);
  const height = Math.round((ymax - ymin) * MILLIMETRES_PER_POINT);
  return width > 0 && height > 0 && width + height < 1e6 ? { width, height } : undefined;
}

/** What Cedar showed with pictures turned off. */
const PLACEHOLDER = /\[Artwork[^[\]]*\]|Artwork ?= ?\w+/gi;
const RULE_DESCRIPTION =
  /(?:thickness|length):\s*[\d.]+\s*(?:bp|pt|pc|in|cm|mm)|(?<!\S)[—―=~#-]+(?!\S)/gi;

/** The text of an `Artwork` node that its drawing does not replace, such as words typed into it. */
export function remarkOf({ node, text, spans }: Entry): Spans {
  const found = [...text.matchAll(barOf(node) ? RULE_DESCRIPTION : PLACEHOLDER)];
  // A comment with no known placeholder is one in other words.
  if (node.comment && found.length === 0) return [];
  const edits = Array.from(found, ({ 0: { length }, index }) => ({
    from: index,
    to: index + length,
    text: "",
  }));
  return trimSpans(replaceInSpans(spans, edits));
}

/** For an entry with the property `Artwork`. */
export function figureOf(entry: Entry): Figure {
  const { node, spans, role, style } = entry;
  const isCentered = role === "center" || style?.align === "center";
  return {
    kind: "figure",
    node,
    picture: pictureOf(node)!,
    spans: trimSpans(spans),
    remark: remarkOf(entry),
    isCentered,
  };
}
