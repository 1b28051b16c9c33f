// What a node with the property `Artwork` looks like.

import { getProp, type TiogaNode } from "../../document/node.js";
import { crc32 } from "../../format/bytes/checksums.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { DocumentBudget } from "../interpress/budget.js";
import { drawMaster, MAX_SIDE, type Bounds, type Page } from "../interpress/draw-master.js";
import { PictureFault } from "../interpress/fault.js";
import { textProp } from "./format-roles.js";

export interface Drawing extends Page {
  /** Whether it is scaled up, as well as down, to the column's width. */
  fitsColumn: boolean;
}

/** Has neither field for a class of picture that is never drawn. */
export interface Attempt {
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
  private readonly budget = new DocumentBudget();
  private readonly timesDrawn = new Map<string, number>();

  draw(node: TiogaNode): Attempt {
    if (!hasClass(node, "interpress")) return {};
    try {
      const master = masterOf(node);
      const shared = { idPrefix: this.idPrefix(master), budget: this.budget };
      const fitsColumn = textProp(node, "Fit")?.trim().toUpperCase() === "TRUE";
      return { drawing: { ...drawMaster(master, boundsOf(node), shared), fitsColumn } };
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
export function barOf(node: TiogaNode, fontSize = 10): Bar | undefined {
  if (!hasClass(node, "rule")) return undefined;
  const words = wordsOf(node.text);
  const stated = (key: string): number | undefined => {
    const at = words.lastIndexOf(key);
    const points = at < 0 ? NaN : toPoints(words[at + 1], words[at + 2]);
    return points > 0 && points <= MAX_SIDE ? points : undefined;
  };
  return {
    thickness: stated("thickness:") ?? typedThickness(words, fontSize),
    length: stated("length:"),
  };
}

/** A rule may be typed as it should look: `---`, `===` or `###`. */
function typedThickness(words: readonly string[], fontSize: number): number {
  const typed = words.findLast((word) => /^([—―=~#]|-(?![\d.]))/.test(word))?.[0] ?? "=";
  if (typed === "~" || typed === "#") return 0.8 * fontSize;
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
export function boundsOf(node: TiogaNode): Bounds {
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
