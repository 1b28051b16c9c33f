import { describe, expect, it } from "vitest";
import { outlineOf } from "../../../../../src/toolkit/display/layout/outline.js";
import { n } from "../../../../support/notation.js";
import {
  comment,
  documentOf,
  f,
  look,
  over,
  styled,
  styledChars,
  withProps,
  withRules,
} from "../../../../support/rendering.js";

const entriesOf = (document) => outlineOf(document, {});
const stylesOf = (document) => entriesOf(document).map(({ style }) => style);
const styleOf = (postfix, node = f("block", "x")) => stylesOf(documentOf(styled(node, postfix)))[0];
const RED = "0 1 1 textColor";

describe("a Postfix", () => {
  it.each([
    ["16.0 24 .div 1 1 textColor", { hue: 240 }],
    ["1 textBrightness 1 textSaturation .5 textHue", { hue: 180 }],
    ["2 3 .mul 1 .sub .dup .add 5 .add size", { scale: 1.5 }],
    ["4 bigger size", { scale: 1.4 }],
    ["20 percent smaller size", { scale: 0.8 }],
    ["150 percent size", { scale: 1.5 }],
    ["the size 2 .mul size", { scale: 2 }],
    ["1 fill size", { scale: 2 }],
    ["12 0 0 sizeGlue", { scale: 1.2 }],
    ["1 pc leftIndent", { leftIndent: 1.2 }],
    ["2 em firstIndent", { indents: { first: 2, rest: 0 } }],
    ['"Xerox/Fonts/GACHA" family', { family: "mono" }],
    ["AlternateFontFamily bold+italic face -bold face", { family: "sans", italic: true }],
    ["All underlining 0 1 1 underlineColor", { underline: true, underlineHue: 0 }],
    ["flushRight lastLineFormatting", { lastLineAlign: "right" }],
    ["9 backgroundAscent .5 1 1 backgroundColor", { background: [0, 255, 255] }],
    ["8 outlineBoxThickness 9 outlineBoxBearoff", { box: { thickness: 3, bearoff: 0.4 } }],
    [
      "5 tabStop clearTabStops 90 flushLeft tabStop 30 tabStop",
      { tabs: { listed: [30, 90], every: 20 } },
    ],
    ["IF isPrint THEN {20 size} ELSE {bold face} FI", { bold: true }],
    ["IF isPrint THEN {20 size} FI bold face", { bold: true }],
    ["bold face 20 constructor size (x) 1 .add italic face", { italic: true }],
  ])("%j gives %j", (postfix, style) => {
    expect(styleOf(postfix)).toEqual(style);
  });

  it.each([
    "0 0 .5 textColor",
    "0 1 1 backgroundColor",
    "9 backgroundAscent 0 0 1 backgroundColor",
    "1 size",
    "1 0 .div size",
    "(Cream) family",
    "-40 leading 11 in lineLength (a) {0} .cvx .def",
  ])("%j changes nothing", (postfix) => {
    expect(styleOf(postfix)).toBeUndefined();
  });

  it("is measured against the node's own format", () => {
    expect(styleOf("18 size bold face", f("title", "x"))).toBeUndefined();
    expect(styleOf("27 size", f("title", "x"))).toEqual({ scale: 1.5 });
  });

  it("can ask about its node", () => {
    const postfix = "IF isComment THEN {nestingLevel 10 .mul leftIndent} FI";
    expect(styleOf(postfix)).toBeUndefined();
    expect(styleOf(postfix, comment(n("x")))).toEqual({ leftIndent: 1 });
  });

  it("hands on its left indent, and no colour or tab stops", () => {
    const parent = styled(n("a", "b"), `${RED} 1 in tabStops 30 leftIndent`);
    expect(stylesOf(documentOf(parent))[1]).toEqual({ leftIndent: 3 });
  });

  it("is ignored on a picture", () => {
    const picture = withProps(n("x"), { Artwork: "Interpress", Postfix: RED });
    expect(stylesOf(documentOf(picture))).toEqual([undefined]);
  });

  it("on characters gives what differs from their node and their looks", () => {
    const node = styledChars(f("body", look("b", "x")), "0 0 0 textColor +bold face 3 vShift");
    const [{ spans }] = entriesOf(documentOf(styled(node, RED)));
    expect(spans[0].style).toEqual({ hue: "ink", shift: 0.3 });
  });
});

describe("a StyleDef", () => {
  it("defines formats in any case, which take the role of the one that they call", () => {
    const document = withRules(`(partsList) "" {table ${RED}} StyleRule`, f("PartsList", "x"));
    expect(entriesOf(document)).toMatchObject([{ role: "table", style: { hue: 0 } }]);
  });

  it("prefers a screen rule, and ignores a print rule", () => {
    const rules = `(a) "" {bold face} ScreenRule (a) "" {italic face} StyleRule (a) "" {${RED}} PrintRule`;
    expect(stylesOf(withRules(rules, f("a", "x")))).toEqual([{ bold: true }]);
  });

  it("defines looks", () => {
    const document = withRules(`(look.w) "" {${RED}} StyleRule`, f("body", "a", look("w", "b")));
    expect(entriesOf(document)[0].spans.map(({ style }) => style)).toEqual([undefined, { hue: 0 }]);
  });

  it("holds under its own node only, whatever style a Prefix names", () => {
    const props = { StyleDef: `(a) "" {${RED}} StyleRule`, Prefix: "(cedardoc) style" };
    const document = documentOf(over(withProps(n("x"), props), f("a", "y")), f("a", "z"));
    expect(stylesOf(document)).toEqual([undefined, { hue: 0 }, undefined]);
  });
});

describe("past a limit, a node has its built-in format", () => {
  const doubling = Array.from(
    { length: 14 },
    (_, at) => `(r${at}) "" {r${at + 1} r${at + 1}} StyleRule`,
  );

  it.each([
    ["a rule that calls itself", '(r0) "" {r0} StyleRule', "r0"],
    ["rules that double the work", doubling.join(" "), "r0"],
    ["a full stack", "", "1 ".repeat(65)],
    ["too many stops", "", "1 tabStop ".repeat(33)],
    ["a long property", "", " ".repeat(4096)],
  ])("with %s, and the next has its style", (_, rules, postfix) => {
    const document = withRules(rules, styled(n("a"), `${RED} ${postfix}`), styled(n("b"), RED));
    expect(stylesOf(document)).toEqual([undefined, { hue: 0 }]);
  });

  it("once the document's steps are spent", () => {
    const costly = (at) => styled(n("x"), `${RED} ${"1 a ".repeat(500)} ${at}`);
    const styles = stylesOf(documentOf(...Array.from({ length: 300 }, (_, at) => costly(at))));
    expect([styles[0], styles.at(-1)]).toEqual([{ hue: 0 }, undefined]);
  });
});
