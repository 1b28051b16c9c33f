// What a style computes. Every length is in points.

/** With their first values. Those about paper are here because rules compute others from them. */
export const NUMBERS = {
  size: 10,
  leftIndent: 0,
  firstIndent: 0,
  restIndent: 0,
  tabStops: 20,
  vShift: 0,
  letterspacing: 0,
  backgroundAscent: 0,
  backgroundDescent: 0,
  outlineBoxThickness: 0,
  outlineBoxBearoff: 0,
  leading: 12,
  topLeading: 12,
  bottomLeading: 12,
  lineLength: 432,
};

/** Those that hold a name. */
export const CHOICES = {
  family: "Tioga",
  underlining: "none",
  strikeout: "none",
  lineFormatting: "flushLeft",
  lastLineFormatting: "flushLeft",
};

/** Hue, saturation and brightness, each from 0 to 1. */
export type Color = readonly number[];

const BLACK: Color = [0, 0, 0];

export const COLORS = { text: BLACK, background: BLACK, underline: BLACK, strikeout: BLACK };

export interface Parameters {
  numbers: typeof NUMBERS;
  choices: typeof CHOICES;
  colors: typeof COLORS;
  bold: boolean;
  italic: boolean;
  /** The stops that `tabStop` listed, in ascending order. */
  stops: readonly number[];
}

/** A node gets only the left indent from its parent. */
export function initialParameters(leftIndent = 0): Parameters {
  return {
    numbers: { ...NUMBERS, leftIndent },
    choices: { ...CHOICES },
    colors: { ...COLORS },
    bold: false,
    italic: false,
    stops: [],
  };
}

export function copyOf(parameters: Parameters): Parameters {
  const { numbers, choices, colors } = parameters;
  return {
    ...parameters,
    numbers: { ...numbers },
    choices: { ...choices },
    colors: { ...colors },
  };
}
