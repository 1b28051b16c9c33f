// What a page takes from a style's parameters: only what differs from the built-in format, and only
// as clamped numbers and fixed names, so that no style can hide text or put a string into CSS.

import type { Color, Parameters } from "./standard-style.js";

/** Lengths are in ems of the body text, and hues in degrees. */
export interface TextStyle {
  /** The theme gives the lightness. `"ink"` undoes the hue of the text around. */
  hue?: number | "ink";
  /** Red, green and blue, from 0 to 255. */
  background?: readonly number[];
  /** The thickness is in pixels. */
  box?: { thickness: number; bearoff: number };
  family?: "mono" | "sans" | "serif";
  /** A node's size against its format's, or that of characters against their node's. */
  scale?: number;
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  strikeout?: boolean;
  underlineHue?: number;
  strikeoutHue?: number;
  /** Upwards. */
  shift?: number;
  letterSpacing?: number;
}

/** In points, from where a line's text starts. */
export interface Tabs {
  /** The first tab of a line goes to the first of these, and so on. */
  listed: readonly number[];
  /** Further tabs go to a multiple of this. */
  every: number;
}

type Align = "left" | "center" | "right";

export interface NodeStyle extends TextStyle {
  align?: Align;
  lastLineAlign?: Align;
  leftIndent?: number;
  indents?: { first: number; rest: number };
  tabs?: Tabs;
  /** Lines after the first start at the tab stop, as under a term. */
  hangsAtTab?: boolean;
}

const BODY_SIZE = 10;
/** A smaller size scales a bitmap font that has its true size in its name. */
const MIN_SIZE = 4;
const MAX_POINTS = 1000;

/** How a node's `own` parameters differ from those of its `format`, if they do. */
export function nodeStyleOf(own: Parameters, format: Parameters): NodeStyle | undefined {
  const { leftIndent, firstIndent, restIndent, tabStops } = own;
  const hasTabs = tabStops !== format.tabStops || own.stops.length > 0;
  const hasIndents = firstIndent !== format.firstIndent || restIndent !== format.restIndent;
  const hangs = own.stops.length === 0 && restIndent === tabStops;
  return compact({
    ...textStyleOf(own, format, format, format),
    // Shifting all of a node changes nothing that a reader could see.
    shift: undefined,
    align: changed(alignOf(own.lineFormatting), alignOf(format.lineFormatting)),
    lastLineAlign: changed(alignOf(own.lastLineFormatting), alignOf(format.lastLineFormatting)),
    leftIndent: ems(leftIndent) || undefined,
    indents: hasIndents ? { first: ems(firstIndent), rest: ems(restIndent) } : undefined,
    tabs: hasTabs ? tabsOf(own) : undefined,
    hangsAtTab: ((hasTabs || hasIndents) && hangs) || undefined,
  });
}

/**
 * How some characters' `own` parameters differ from those that their looks give them `anyway`.
 * Their size is measured against that of their `node`, whose own is against its built-in `format`.
 */
export function textStyleOf(
  own: Parameters,
  anyway: Parameters,
  node: Parameters,
  format: Parameters,
): TextStyle | undefined {
  const differing = <T>(read: (parameters: Parameters) => T): T | undefined =>
    changed(read(own), read(anyway));
  const scale = ({ size }: Parameters): number =>
    size < MIN_SIZE ? 1 : clamp(size / format.size, 0.75, 2);
  const isResized = own.size >= MIN_SIZE && own.size !== anyway.size;
  const shift = (own.vShift - anyway.vShift) / BODY_SIZE;
  return compact<TextStyle>({
    hue: differing(({ textColor }) => hueOf(textColor) ?? "ink"),
    background: differing(backgroundOf),
    box: differing(boxOf),
    family: differing(familyOf),
    scale: isResized ? Math.round((100 * scale(own)) / scale(node)) / 100 : undefined,
    bold: differing(({ bold }) => bold),
    italic: differing(({ italic }) => italic),
    underline: differing(({ underlining }) => underlining !== "none"),
    strikeout: differing(({ strikeout }) => strikeout !== "none"),
    underlineHue: differing(({ underlineColor }) => hueOf(underlineColor)),
    strikeoutHue: differing(({ strikeoutColor }) => hueOf(strikeoutColor)),
    shift: clamp(shift, -0.5, 0.5) || undefined,
    letterSpacing: differing(({ letterspacing }) => clamp(letterspacing / BODY_SIZE, 0, 0.5)),
  });
}

export function tabsOf({ stops, tabStops }: Parameters): Tabs {
  return {
    listed: stops.map((stop) => clamp(stop, 0, MAX_POINTS)),
    every: clamp(tabStops, 1, MAX_POINTS),
  };
}

/** Greys and near-blacks have none. */
function hueOf([hue, saturation, brightness]: Color): number | undefined {
  const isColored = saturation > 0.2 && brightness > 0.2;
  return isColored ? Math.round(clamp(hue * 360, 0, 360)) % 360 : undefined;
}

/** White is left unpainted. */
function backgroundOf(parameters: Parameters): TextStyle["background"] {
  if (parameters.backgroundAscent + parameters.backgroundDescent <= 0) return undefined;
  const [hue, saturation, brightness] = parameters.backgroundColor.map((part) => clamp(part, 0, 1));
  const channels = [5, 3, 1].map((offset) => {
    const sector = (offset + hue * 6) % 6;
    const lack = Math.max(0, Math.min(sector, 4 - sector, 1));
    return Math.round(255 * brightness * (1 - saturation * lack));
  });
  return channels.every((channel) => channel === 255) ? undefined : channels;
}

function boxOf({ outlineBoxThickness, outlineBoxBearoff }: Parameters): TextStyle["box"] {
  if (outlineBoxThickness <= 0) return undefined;
  return {
    thickness: Math.round(clamp(outlineBoxThickness, 1, 3)),
    bearoff: clamp(outlineBoxBearoff / BODY_SIZE, 0, 0.4),
  };
}

function familyOf({ family }: Parameters): TextStyle["family"] {
  const name = family.slice(-100).split("/").at(-1)!;
  if (/^(?:gacha|terminal|quartz)/i.test(name)) return "mono";
  if (/^(?:helvetica|modern|logo)/i.test(name)) return "sans";
  return /^(?:timesroman|classic)/i.test(name) ? "serif" : undefined;
}

function alignOf(formatting: string): Align {
  return formatting === "centered" ? "center" : formatting === "flushRight" ? "right" : "left";
}

function ems(points: number): number {
  return clamp(points, 0, MAX_POINTS) / BODY_SIZE;
}

/** To two places. */
function clamp(value: number, least: number, most: number): number {
  return Math.round(Math.max(least, Math.min(value, most)) * 100) / 100;
}

function changed<T>(value: T, from: T): T | undefined {
  const isSame =
    typeof value === "object" ? JSON.stringify(value) === JSON.stringify(from) : value === from;
  return isSame ? undefined : value;
}

/** Without its undefined fields, and undefined when it has no others. */
function compact<T extends object>(style: T): T | undefined {
  const fields = Object.entries(style).filter(([, value]) => value !== undefined);
  return fields.length === 0 ? undefined : (Object.fromEntries(fields) as T);
}
