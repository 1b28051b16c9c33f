// Cedar's standard style. No archive has its file, so it is built in, as far as a page can show it.

import { roleOfFormat, type Role } from "../format-roles.js";
import { tokenize, type Token } from "./tokens.js";

/** Hue, saturation and brightness, each from 0 to 1. */
export type Color = readonly number[];

const BLACK: Color = [0, 0, 0];

/** The parameters that hold a name. */
export const CHOICES = {
  family: "Tioga",
  underlining: "none",
  strikeout: "none",
  lineFormatting: "flushLeft",
  lastLineFormatting: "flushLeft",
};

/** Those that hold a length, in points. The last four are about paper, but rules read them. */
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

/** Every parameter, with the value that it has before a style runs. */
export const INITIAL = {
  ...NUMBERS,
  ...CHOICES,
  textColor: BLACK,
  backgroundColor: BLACK,
  underlineColor: BLACK,
  strikeoutColor: BLACK,
  bold: false,
  italic: false,
  /** The stops that `tabStop` listed, in ascending order. */
  stops: [] as readonly number[],
};

export type Parameters = typeof INITIAL;

/** Constants, fonts and looks, each with its program. */
export const STANDARD_WORDS = rulesOf({
  BasicSize: "10",
  BasicIncrement: "2",
  DoubleIncrement: "4",
  LargeSize: "12",
  XLSize: "14",
  TitleSize: "18",
  ExtraLead: "2",
  MoreLead: "6",
  BasicLeading: "12",
  LooseLeading: "14",
  BreakSize: "18",
  BreakPlus: "20",
  DoubleBreak: "24",
  TripleBreak: "30",
  ParaIndent: "20",
  CodeIndent: "15",

  FontFamily: "(TimesRoman) family",
  AlternateFontFamily: "(Helvetica) family",
  FixedPitchFont: "(Gacha) family",
  LogoFont: "(Logo) family",
  CodeFont: "(Tioga) family 10 size",
  BiggerSize: "2 bigger size",
  docStandard: "standard FontFamily",
  cedarRoot: "standard",

  "look.a": "(TimesRoman) family 10 size +bold face",
  "look.b": "+bold face",
  "look.c": "+italic face",
  "look.d": "2 smaller size 2 smaller vShift",
  "look.e": "+italic face",
  "look.f": "FixedPitchFont",
  "look.i": "+italic face",
  "look.k": "2 smaller size",
  "look.l": "2 bigger size",
  "look.n": "+bold face",
  "look.o": "(Helvetica) family",
  "look.q": "LogoFont",
  "look.s": "2 smaller size",
  "look.u": "2 smaller size 2 bigger vShift",
  "look.x": "4 bigger size",
  "look.y": "visible strikeout",
  "look.z": "visible underlining",
});

const CENTERED = "centered lineFormatting centered lastLineFormatting";

/** The page's style sheet has each format's own left indent, so none is set here. */
const FORMATS = rulesOf({
  root: "cedarRoot",
  default: "standard CodeFont",
  unleaded: "docStandard",
  tight: "docStandard",
  body: "docStandard ParaIndent firstIndent",
  ascii: "standard FixedPitchFont",
  head1: "docStandard bold face XLSize size",
  head2: "docStandard bold face LargeSize size",
  head3: "docStandard bold face",
  head4: "docStandard",
  head5: "docStandard",
  table: "docStandard 40 sp tabStops",
  table1: "docStandard 30 sp tabStops",
  // Inferred from the two above, and from how tables in these formats were typed.
  table2: "docStandard 20 sp tabStops",
  table3: "docStandard 10 sp tabStops",
});

/** For the other formats that have a role. */
const ROLES = rulesOf({
  title: `docStandard bold face TitleSize size ${CENTERED}`,
  subtitle: `docStandard bold face XLSize size ${CENTERED}`,
  heading: "docStandard bold face LargeSize size",
  item: "docStandard 15 restIndent 15 tabStops",
  note: "docStandard 8 size",
  center: `docStandard ${CENTERED}`,
  logo: "standard LogoFont",
  code: "standard CodeFont",
} satisfies Partial<Record<Role, string>>);

function rulesOf(sources: Record<string, string>): Map<string, Token[]> {
  return new Map(Object.entries(sources).map(([name, source]) => [name, tokenize(source)!]));
}

/** `name` is in lower case. */
export function standardFormat(name: string): Token[] | undefined {
  const rule = FORMATS.get(name);
  if (rule || name !== name.toLowerCase()) return rule;
  const role = roleOfFormat(name);
  return role === "plain" ? undefined : (ROLES.get(role) ?? STANDARD_WORDS.get("docStandard"));
}
