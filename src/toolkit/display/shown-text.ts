/* eslint-disable no-control-regex -- Cedar's fonts have glyphs at control codes. */
import { LITERAL_DISPLAY } from "../../document/known-properties.js";
import { quote, TiogaError } from "../../document/error.js";
import {
  getProp,
  isUnicodeText,
  type Property,
  type TiogaDocument,
  type TiogaNode,
} from "../../document/node.js";
import { GREEK, MATH } from "../../format/characters/symbol-fonts.js";
import { cameFromCedar, CERTAIN_ARROW } from "./cedar-code.js";
import { ACCENTS, SYMBOLS } from "./font-tables.js";
import { FORMULA_LABEL, isFormula } from "./formula.js";
import { isMarkup } from "./markup.js";
import type { TextStyle } from "./style/appearance.js";

/** Options that every exporter takes. */
export interface DisplayOptions {
  /**
   * Cedar drew `_` as ← and `^` as ↑. `"spaced"` changes only a `_` with white space on both sides
   * or in a Mesa declaration such as `data: REF_NIL`, which spares names like `size_t`. It is the
   * default for a document from Cedar, and `"none"` is for any other. For a document that shows no
   * sign of where it came from, `"spaced"` and `"all"` bring back Cedar's other glyphs too.
   */
  arrows?: "spaced" | "all" | "none" | undefined;
  /**
   * Whether the document is source code, whose comment nodes get back their `--`. Default: it is
   * when it opens as a Mesa module does, or has no title and either the style `cedarcode` or an
   * opening comment that names a `.mesa` or `.config` file.
   */
  source?: boolean | undefined;
}

/** Only the Markdown exporter, which writes it back, asks for what a reader is not shown. */
export interface MarkupOptions extends DisplayOptions {
  keepsMarkup?: boolean;
}

/** Characters as they are shown, with their looks. */
export interface ShownSpan {
  text: string;
  looks: string;
  /** The character properties. */
  props?: readonly Property[];
  /** What their `Postfix`, or the document's own rules for their looks, change. */
  style?: TextStyle;
  /** The name that these characters declare, which is their `id` on a page. */
  anchor?: string;
  /** Where a site links them to. Unlike a `Link` property, it is trusted. */
  url?: string;
}

export function isLiteral(root: TiogaNode): boolean {
  return getProp(root, LITERAL_DISPLAY.name) === LITERAL_DISPLAY.value;
}

/** Each of these is shown as LF. */
export const LINE_END = /\r\n|[\r\n\f\x85\u2028\u2029]/;

const ACCENT_CLASS = `[${[...ACCENTS.keys()].join("")}]`;
const ACCENTED = new RegExp(`(${ACCENT_CLASS}{1,3})(\\p{L})`, "gu");
const SPECIAL = /[\0-\x08\x0b-\x1f\x7f-\x9f¤\u2028\u2029\ue0c1-\ue0cb]/;
const EACH_SPECIAL = new RegExp(`\r\n|${SPECIAL.source}`, "g");
const SYMBOL_FONT = /[gm]/;

/**
 * Turns a node's characters into what a reader saw in Cedar. The result holds no control
 * character but tab and LF.
 */
export class Display {
  private readonly isInCedarCode: boolean;
  private readonly arrows: NonNullable<DisplayOptions["arrows"]>;
  private readonly keepsMarkup: boolean;

  constructor(
    root: TiogaNode,
    { arrows, keepsMarkup = false }: MarkupOptions = {},
    dialect?: TiogaDocument["dialect"],
  ) {
    if (arrows !== undefined && !["spaced", "all", "none"].includes(arrows)) {
      throw new TiogaError(
        "BAD_ARGUMENT",
        `arrows is ${quote(arrows)}; it must be "spaced", "all" or "none"`,
      );
    }
    const isFromCedar = arrows === "spaced" || arrows === "all" || cameFromCedar(root, dialect);
    this.isInCedarCode = isFromCedar && !isLiteral(root) && !isUnicodeText(root);
    this.keepsMarkup = keepsMarkup;
    this.arrows = arrows ?? (this.isInCedarCode ? "spaced" : "none");
  }

  text(node: TiogaNode): string {
    if (node.charProps || hasLook(node, SYMBOL_FONT)) return textOf(this.spans(node));
    return this.withGlyphs(this.withArrows(node.text));
  }

  /** None is empty. */
  spans(node: TiogaNode): ShownSpan[] {
    const spans: ShownSpan[] = [];
    this.eachSpan(node, (span) => spans.push(span));
    return spans;
  }

  /** `from` and `to` are where the span's characters lie in the node's own text. */
  eachSpan(node: TiogaNode, take: (span: ShownSpan, from: number, to: number) => void): void {
    const { text, runs, charProps } = node;
    const arrowed = this.withArrows(text);
    const isSpecial = SPECIAL.test(text);
    // A stretch has one set of looks and one list of properties. With no runs, one run is endless.
    let run = -1;
    let runEnd = 0;
    let list = -1;
    let listEnd = 0;
    for (let from = 0, end = 0; end < text.length;) {
      while (runEnd <= end) runEnd += runs?.[++run]?.length ?? Infinity;
      while (listEnd <= end) listEnd += charProps?.[++list]?.length ?? Infinity;
      const props = charProps?.[list]?.props;
      const start = end;
      end = Math.min(runEnd, listEnd, text.length);
      // Labels become one stretch when the text between them is deleted.
      if (props && isMarkup({ props }, "footnote")) {
        end = start + (text.slice(start, end).indexOf("]") + 1 || end - start);
      }
      const to = safeCut(text, from, end, isSpecial);
      if (to === from) continue;
      const looks = runs?.[run]?.looks ?? "";
      let shown = arrowed.slice(from, to);
      if (looks.includes("m")) shown = text.slice(from, to);
      if (looks.includes("g")) shown = inFont(GREEK, shown);
      if (looks.includes("m")) shown = inFont(MATH, shown);
      const span = { text: isSpecial ? this.withGlyphs(shown) : shown, looks, props };
      if (isFormula(span)) span.text = text.slice(from, to).replace(/./gsu, FORMULA_LABEL);
      if (this.keepsMarkup || !isMarkup(span, "hidden")) take(span, from, to);
      from = to;
    }
  }

  /** Keeps the length, so runs still fit. */
  private withArrows(text: string): string {
    if (this.arrows === "all") return text.replaceAll("_", "←").replaceAll("^", "↑");
    if (this.arrows === "none" || !text.includes("_")) return text;
    return text.replace(CERTAIN_ARROW, "←");
  }

  private withGlyphs(text: string): string {
    if (!SPECIAL.test(text)) return text;
    if (!this.isInCedarCode) return text.replace(EACH_SPECIAL, visible);
    return text
      .replace(ACCENTED, (_, accents: string, letter: string) => accented(letter, accents))
      .replace(EACH_SPECIAL, glyph);
  }
}

export function hasLook({ runs = [] }: TiogaNode, pattern: RegExp): boolean {
  return runs.some(({ looks }) => looks !== "" && pattern.test(looks));
}

export function textOf(spans: readonly ShownSpan[]): string {
  let text = "";
  for (const span of spans) text += span.text;
  return text;
}

/** A name or a property's value on one line, with its control characters made visible. */
export function showName(name: string): string {
  return name.replace(/[\p{Cc}\u2028\u2029]/gu, controlPicture);
}

/** Moves a cut back so that it parts no accent from its letter, CR from LF or surrogate pair. */
function safeCut(text: string, from: number, to: number, isSpecial: boolean): number {
  if (to === text.length) return to;
  if (text.codePointAt(to - 1)! > 0xffff) return to - 1;
  if (!isSpecial) return to;
  if (text.startsWith("\r\n", to - 1)) return to - 1;
  const earliest = Math.max(from, to - 3);
  while (to > earliest && ACCENTS.has(text[to - 1])) to--;
  return to;
}

function inFont(font: Map<string, string>, text: string): string {
  return text.replace(/[!-~]/g, (character) => font.get(character) ?? character);
}

function accented(letter: string, accents: string): string {
  const marks = [...new Set([...accents].map((accent) => ACCENTS.get(accent)!.combining))].join("");
  // Typists made a circumflex by printing a grave and an acute on one letter.
  const mark = marks === "\u0300\u0301" || marks === "\u0301\u0300" ? "\u0302" : marks;
  return ((letter === "ı" ? "i" : letter) + mark).normalize();
}

function glyph(character: string): string {
  return SYMBOLS.get(character) ?? ACCENTS.get(character)?.alone ?? visible(character);
}

function visible(character: string): string {
  if (LINE_END.test(character)) return "\n";
  return character === "¤" ? character : controlPicture(character);
}

function controlPicture(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x20) return String.fromCharCode(0x2400 + code);
  if (code === 0x7f) return "␡";
  return code >= 0xe000 ? character : "\ufffd";
}
