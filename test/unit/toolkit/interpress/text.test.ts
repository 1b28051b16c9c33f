import { describe, expect, it } from "vitest";
import { faultOf, marksOf, setFont } from "../../../support/masters.js";

const SANS = setFont("pressfonts", "helvetica-mrr");

describe("a font", () => {
  it.each([
    ["pressfonts", "Helvetica-MRR", "Helvetica", "10", undefined, undefined],
    ["pressfonts", "timesroman-bir", "'Times", "10", "bold", "italic"],
    ["pressfonts", "gacha-brr", "'Courier", "10", "bold", undefined],
    ["xc1-2-2", "classic-italic", "'Times", "10", undefined, "italic"],
    ["xc1-1-1", "modern-bold-italic", "Helvetica", "10", "bold", "italic"],
    ["tiogafonts", "helvetica8bi", "Helvetica", "100", "bold", "italic"],
    ["other", '"><script>', "Helvetica", "10", undefined, undefined],
  ])("stands in for %s %s", (group, face, family, ...style) => {
    const [text] = marksOf(`${setFont(group, face)} (a) SHOW`);
    expect(text["font-family"].startsWith(family)).toBe(true);
    expect([text["font-size"], text["font-weight"], text["font-style"]]).toEqual(style);
  });

  it("is wider than it is high if it was a serif for the screen", () => {
    const [text] = marksOf(`${setFont("tiogafonts", "tioga10", 1)} (a) SHOW`);
    const [a, , , d] = text.transform.slice("matrix(".length).split(" ");
    expect(a * text["font-size"]).toBeCloseTo(13.5);
    expect(d * text["font-size"]).toBeCloseTo(12);
  });
});

describe("a string", () => {
  it.each([
    ["pressfonts", "hippo-mrr", "(a=2p)", "α=2π"],
    ["pressfonts", "math-mrr", "(OU+_)", "∅∪±→"],
    ["pressfonts", "arrows-mrr", "(xn,va)", "←→↑↓a"],
    ["tiogafonts", "tioga10", "(_^\x18$\xa4)", "←↑—$$"],
    ["xc1-2-2", "modern", "(_^\x18)", "_^\ufffd"],
    ["xc1-2-2", "modern", "<1 c1c2c3c4c5c6c7c8 cacb cdcecf>", "`´ˆ˜¯˘˙¨˚¸˝˛ˇ"],
    ["xc1-2-2", "modern", "<1 a7 ff26 6162 ff00 61>", "§αβa"],
    ["xc1-2-2", "modern", "<1 ffff00 2661 0061 ff00 62>", "αab"],
    ["xc1-2-2", "modern", "<1 00 0a 7f 80 ff01 41>", "\ufffd".repeat(5)],
    ["xc1-2-2", "modern", '(  <a b="c">  &amp; )', '  <a b="c">  &amp; '],
  ])("in %s %s is read from %j", (group, face, string, text) => {
    const marks = marksOf(`${setFont(group, face)} ${string} SHOW`);
    expect(marks).toMatchObject([{ text, children: [], "xml:space": "preserve" }]);
  });

  it("starts in set 0, whatever the last one chose", () => {
    const marks = marksOf(`${SANS} <1 ff2661> SHOW () SHOW (a) SHOW`);
    expect(marks.map(({ text }) => text)).toEqual(["α", "a"]);
  });

  it.each(["<1 61ff>", "<1 ffff0026>"])("can't end as %s does", (string) => {
    expect(faultOf(`${SANS} ${string} SHOW`)).toContain("ends inside a character");
  });
});

describe("text", () => {
  it.each([
    ["helvetica-mrr", " @i~", "20.99"],
    ["timesroman-mrr", " 9Wz~", "26.79"],
    ["helvetica-brr", "0", "5.894"],
    ["gacha-brr", "iW", "12"],
    ["helvetica-mrr", "\xa7", "6"],
  ])("in %s goes on after %j", (face, string, x) => {
    const marks = marksOf(`${setFont("pressfonts", face)} (${string}) SHOW (.) SHOW`);
    expect(marks[1]).toMatchObject({ x, y: "100" });
  });

  it("stays at the position when the transformation changes, and turns with it", () => {
    const turn = "5 5 TRANSLATE CONCATT 90 ROTATE CONCATT 2 SCALE CONCATT";
    expect(marksOf(`${SANS} 20 30 SETXY ${turn} (k) SHOW (k) SHOW`)).toMatchObject([
      { transform: "matrix(0 -1 1 0 20 70)", "font-size": "20" },
      { transform: "matrix(0 -1 1 0 20 60)" },
    ]);
  });

  it("places each word when spaces are stretched", () => {
    expect(marksOf(`${SANS} 10 0 SETXY 2 18 ISET (k  k k) SHOW (.) SHOW`)).toMatchObject([
      { text: "k  k k", x: "10", children: [{ x: "26.12" }, { x: "36.68" }] },
      { x: "41.68" },
    ]);
  });

  it("of no size is not drawn", () => {
    expect(marksOf(`${setFont("pressfonts", "helvetica-mrr", 0)} (a) SHOW`)).toEqual([]);
  });
});
