// A node's characters as a reader saw them. Cedar's fonts drew arrows, accents and signs in place of
// some of the characters that a file holds.

/* eslint-disable no-control-regex -- Cedar's fonts have glyphs at control codes. */
import { checkNode } from "../../document/edit/checks.js";
import type { NodeSpan } from "../../document/edit/spans.js";
import { sortedLooks } from "../../document/edit/styles.js";
import { wrongValue } from "../../document/error.js";
import { LITERAL_DISPLAY } from "../../document/known-properties.js";
import {
  copyProps,
  getProp,
  isUnicodeText,
  sameProps,
  type Dialect,
  type Property,
  type TiogaDocument,
  type TiogaNode,
} from "../../document/node.js";
import { checkIsNode } from "../../document/path.js";
import type { NodeEntry } from "../../document/tree.js";
import { GREEK, MATH, pairs } from "../interpress/font.js";
import { FORMULA_LABEL, isFormula, isMarkup } from "./format-roles.js";
import { textOf, type ShownSpan, type Spans } from "./layout/spans.js";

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

export function isLiteral(root: TiogaNode): boolean {
  return getProp(root, LITERAL_DISPLAY.name) === LITERAL_DISPLAY.value;
}

/** Each of these is shown as LF. */
export const LINE_END = /\r\n|[\r\n\f\x85\u2028\u2029]/;

/** What any of Cedar's fonts drew for these characters. */
const SYMBOLS = pairs("\x01▶ \x02◀ \x03ç \x04° \x07‘ \x10± \x13— \x16– \x18— ¤$");

/** Accents, which precede their letter. The reader gives Xerox codes C1 to CB as U+E0C1 and up. */
const LONE_ACCENTS = pairs("\x05` \ue0c1` \x0b´ \ue0c2´ \ue0c3ˆ \ue0c4˜ \ue0c8¨ \ue0cb¸");
/** Unicode's mark for each, which follows its letter. */
const COMBINING = pairs("`\u0300 ´\u0301 ˆ\u0302 ˜\u0303 ¨\u0308 ¸\u0327");

/** What Cedar's editor leaves on a root. It ignored the case of names. */
const CEDAR_PROPERTY = /^(?:NewlineDelimiter|Prefix|Postfix|StyleDef)$/i;

/** On a root that has changed dialect, it keeps the glyphs of the first: `cedar` or `unicode`. */
const GLYPHS_PROPERTY = "Glyphs";

/** Whether its root, or else the file's kind, shows that a document came from Cedar. */
function cameFromCedar(root: TiogaNode, dialect: TiogaDocument["dialect"]): boolean {
  const glyphs = getProp(root, GLYPHS_PROPERTY);
  if (glyphs === "cedar" || glyphs === "unicode") return glyphs === "cedar";
  if (dialect === "classic" || dialect === "plain") return true;
  return root.props?.some(({ name }) => CEDAR_PROPERTY.test(name)) ?? false;
}

// A node's ends are line ends, so they count as white space.
const SPACED = String.raw`(?<=\s_)(?!\S)|(?<=^_)(?=\s)`;

// In `data: REF_NIL`, a type is given a value. Names from C look much the same, as in
// `limit: INT_MAX` and `file: Read_me`, so the less the type proves, the more the rest must.
const BUILT_IN_TYPE =
  "(?:ANY|ATOM|BOOL|BOOLEAN|BYTE|CARD(?:INAL|16|32)?|CHAR|D?INT(?:EGER|16|32)?|LORA|NAT|POINTER|" +
  "PROC|D?REAL|REF|ROPE|STREAM|STRING|TEXT|WORD)";
const OWN_TYPE = String.raw`[A-Z][A-Z\d]{0,20}[a-z][A-Za-z\d]{0,60}`;
/** From a variable's name, or a bracket that needs none, up to the last word of the type. */
const DECLARED = String.raw`(?:\b[a-z][A-Za-z\d]{0,60}:[ \t]{0,8}|\b(?:RETURNS|NEW) ?\[)(?:[A-Z][A-Za-z\d]{0,60}[ .]){0,5}`;
const KEYWORD = String.raw`(?:NIL|TRUE|FALSE|NULL|TRASH)\b`;
const PLAIN_VALUE = String.raw`${KEYWORD}|[[("'$-]|(?:NEW|ALL|FIRST|LAST|LIST)\[|\s`;
const NAME_OR_NUMBER = String.raw`(?:\d|[A-Z]*[a-z])[A-Za-z\d.]{0,80}(?![\w.])`;
const END_OF_FIELD = String.raw`[;[\]]|,(?:[ \t]*(?![^\r\n])|\s*\w{1,60}[:,])`;
const IN_DECLARATION = [
  String.raw`(?<=\b${BUILT_IN_TYPE}_)(?=${KEYWORD})`,
  `(?<=${DECLARED}${BUILT_IN_TYPE} ?_)(?=${PLAIN_VALUE}|${NAME_OR_NUMBER})`,
  `(?<=${DECLARED}${OWN_TYPE} ?_)(?=${PLAIN_VALUE}|${NAME_OR_NUMBER}(?:${END_OF_FIELD}))`,
];

/** A `_` that can only be Mesa's ←: between blanks, or before the value in a declaration. */
const CERTAIN_ARROW = new RegExp(`_(?:${[SPACED, ...IN_DECLARATION].join("|")})`, "g");

const ACCENTED = new RegExp(`([${[...LONE_ACCENTS.keys()].join("")}]{1,3})(\\p{L})`, "gu");
const SPECIAL = /[\0-\x08\x0b-\x1f\x7f-\x9f¤\u2028\u2029\ue0c1-\ue0cb]/;
const EACH_SPECIAL = new RegExp(`\r\n|${SPECIAL.source}`, "g");
const SHOWN_PROPERTIES =
  "Link LinkTitle Image ImageTitle Markup Postfix Artwork hoboRope reach".split(" ");
const SYMBOL_FONT = /[gm]/;

/**
 * Turns a node's characters into what a reader saw in Cedar. The result holds no control
 * character but tab and LF.
 */
export class Display {
  readonly isInCedarCode: boolean;
  private readonly arrows: NonNullable<DisplayOptions["arrows"]>;

  constructor(root: TiogaNode, { arrows }: DisplayOptions, dialect?: TiogaDocument["dialect"]) {
    if (arrows !== undefined && !["spaced", "all", "none"].includes(arrows)) {
      throw wrongValue("arrows", arrows, '"spaced", "all" or "none"');
    }
    const isFromCedar = arrows === "spaced" || arrows === "all" || cameFromCedar(root, dialect);
    this.isInCedarCode = isFromCedar && !isLiteral(root) && !isUnicodeText(root);
    this.arrows = arrows ?? (this.isInCedarCode ? "spaced" : "none");
  }

  text(node: TiogaNode): string {
    if (node.charProps || hasLook(node, SYMBOL_FONT)) return this.show(node).text;
    return this.withGlyphs(this.withArrows(node.text));
  }

  /**
   * The node's text, whole and as spans. Only Markdown, which writes it back, `keepsHidden` text.
   * `onSpan` hears where each span lies in the node's own text, and `all` its properties.
   */
  show(
    { text, runs, charProps }: TiogaNode,
    keepsHidden = false,
    onSpan?: (span: ShownSpan, from: number, to: number, all?: Property[]) => void,
  ): { text: string; spans: Spans } {
    const spans: ShownSpan[] = [];
    const arrowed = this.withArrows(text);
    const isSpecial = SPECIAL.test(text);
    let isRedrawn = isSpecial;
    // A stretch has one set of looks and one list of properties. With no runs, one run is endless.
    let run = -1;
    let runEnd = 0;
    let list = -1;
    let listEnd = 0;
    let props: Property[] | undefined;
    for (let from = 0, end = 0; end < text.length;) {
      while (runEnd <= end) runEnd += runs?.[++run]?.length ?? Infinity;
      while (listEnd <= end) {
        listEnd += charProps?.[++list]?.length ?? Infinity;
        props = shownProps(charProps?.[list]?.props);
      }
      const start = end;
      end = Math.min(runEnd, listEnd, text.length);
      // Labels become one stretch when the text between them is deleted.
      if (props && isMarkup({ props }, "footnote")) {
        end = start + (text.slice(start, end).indexOf("]") + 1 || end - start);
      }
      const to = safeCut(text, from, end, isSpecial);
      if (to === from) continue;
      const looks = runs?.[run]?.looks ?? "";
      const usual = arrowed.slice(from, to);
      const span = { text: usual, looks, props };
      if (looks !== "" && SYMBOL_FONT.test(looks)) {
        span.text = inSymbolFont(looks, looks.includes("m") ? text.slice(from, to) : usual);
      }
      if (isSpecial) span.text = this.withGlyphs(span.text);
      if (props && isFormula(span)) span.text = usual.replace(/./gsu, FORMULA_LABEL);
      if (props && !keepsHidden && isMarkup(span, "hidden")) span.text = "";
      isRedrawn ||= span.text !== usual;
      if (span.text !== "") {
        spans.push(span);
        onSpan?.(span, from, to, charProps?.[list]?.props);
      }
      from = to;
    }
    // A list that grew by `push` keeps room for 16 more.
    return { text: isRedrawn ? textOf(spans) : arrowed, spans: spans.slice() };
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
    return text.replace(ACCENTED, accented).replace(EACH_SPECIAL, glyph);
  }
}

/** Exporters search a stretch's list for each of its runs, so a long one is cut to what they use. */
function shownProps(props?: Property[]): Property[] | undefined {
  if (!props?.length) return undefined;
  if (props.length <= SHOWN_PROPERTIES.length) return props;
  return SHOWN_PROPERTIES.flatMap((name) => props.find((one) => one.name === name) ?? []);
}

export function hasLook({ runs = [] }: TiogaNode, pattern: RegExp): boolean {
  return runs.some(({ looks }) => looks !== "" && pattern.test(looks));
}

/** A name or a property's value on one line, with its control characters made visible. */
export function showName(name: string): string {
  return name.replace(/[\p{Cc}\u2028\u2029]/gu, (control) => {
    if (control < " ") return String.fromCharCode(0x2400 + control.charCodeAt(0));
    return control === "\x7f" ? "␡" : "\ufffd";
  });
}

/** Moves a cut back so that it parts no accent from its letter, CR from LF or surrogate pair. */
function safeCut(text: string, from: number, to: number, isSpecial: boolean): number {
  if (to === text.length) return to;
  if (text.codePointAt(to - 1)! > 0xffff) return to - 1;
  if (!isSpecial) return to;
  if (text.startsWith("\r\n", to - 1)) return to - 1;
  const earliest = Math.max(from, to - 3);
  while (to > earliest && LONE_ACCENTS.has(text[to - 1])) to--;
  return to;
}

function inSymbolFont(looks: string, text: string): string {
  return text.replace(/[!-~]/g, (key) => {
    const greek = looks.includes("g") && GREEK.get(key);
    return greek || (looks.includes("m") && MATH.get(key)) || key;
  });
}

function accented(_: string, accents: string, letter: string): string {
  const marks = [...new Set([...accents].map((one) => COMBINING.get(LONE_ACCENTS.get(one)!)))];
  // Typists made a circumflex by printing a grave and an acute on one letter.
  const mark = marks.join("").replace(/^(?:\u0300\u0301|\u0301\u0300)$/, "\u0302");
  return ((letter === "ı" ? "i" : letter) + mark).normalize();
}

function glyph(character: string): string {
  return SYMBOLS.get(character) ?? LONE_ACCENTS.get(character) ?? visible(character);
}

function visible(character: string): string {
  return LINE_END.test(character) ? "\n" : showName(character);
}

/**
 * The root to write when a document changes dialect, so that it is shown as before. It gains a
 * property only if some text would look different, and loses that again on the way back. `nodes`
 * is read only when it must be.
 */
export async function rootForDialect(
  { root, dialect: from }: TiogaDocument,
  to: Dialect,
  nodes: () => Iterable<NodeEntry> | AsyncIterable<NodeEntry>,
): Promise<TiogaNode> {
  if (from === "plain" || (from ?? "tioga2") === to) return root;
  const props = (root.props ?? []).filter(({ name }) => name !== GLYPHS_PROPERTY);
  const unmarked = { ...root, props };
  const [before, after] = [new Display(root, {}, from), new Display(unmarked, {}, to)];
  if (before.isInCedarCode === after.isInCedarCode) return unmarked;
  const glyphs = { name: GLYPHS_PROPERTY, value: before.isInCedarCode ? "cedar" : "unicode" };
  for await (const { node } of nodes()) {
    if (before.text(node) !== after.text(node)) return { ...root, props: [...props, glyphs] };
  }
  return root;
}

/** Options for `displaySpans`. */
export interface SpanOptions extends DisplayOptions {
  /**
   * The document's root, which with its `dialect` tells whether the text was typed in Cedar, so
   * a document will do for these options. With no root, the text is taken for Cedar's.
   */
  root?: TiogaNode | undefined;
  /** What the document was read from. */
  dialect?: TiogaDocument["dialect"] | undefined;
}

/**
 * Like `spans`, but with the glyphs that a reader should see: arrows, Greek, joined accents, and no
 * control character but tab and LF. `from` and `to` still count in `node.text`, so they can be
 * passed to an edit; `text` may be of another length than the range.
 */
export function displaySpans(node: TiogaNode, options: SpanOptions = {}): NodeSpan[] {
  checkNode(node);
  const { root = node, dialect = options.root ? undefined : "classic", arrows } = options;
  checkIsNode(root);
  const spans: NodeSpan[] = [];
  new Display(root, { arrows }, dialect).show(node, false, (shown, from, to, props = []) => {
    const [last, looks] = [spans.at(-1), sortedLooks(shown.looks)];
    if (last?.to === from && last.looks === looks && sameProps(last.props, props)) {
      last.text += shown.text;
      last.to = to;
    } else {
      spans.push({ from, to, text: shown.text, looks, props: copyProps(props) });
    }
  });
  return spans;
}
