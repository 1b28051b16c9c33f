// Pages of Interpress as text for the assembler. Random bytes would seldom get past the first token.

import fc from "fast-check";
import { CODES, colorOperator, doubled, setFont, vector } from "./masters.js";

const asArbitrary = (part) => (part instanceof fc.Arbitrary ? part : fc.constant(part));
const words = (...parts) => fc.tuple(...parts.map(asArbitrary)).map((all) => all.join(" "));
const any = (...parts) => fc.oneof(...parts.map(asArbitrary));
const some = (part, maxLength) => fc.array(part, { maxLength, size: "max" });
const hexOf = (bytes) => Buffer.from(bytes).toString("hex");

const small = fc.integer({ min: -50, max: 150 });
const huge = fc.nat(320).map((zeros) => `1${"0".repeat(zeros)}`);
const wild = any(
  small,
  small,
  small,
  small,
  0,
  huge,
  huge.map((n) => `-${n}`),
  huge.map((n) => `1/${n}`),
);

const piecesOfString = any(
  "3c",
  "26",
  "22",
  "20",
  "5f",
  "ff26",
  "ffef",
  "ffff000041ff00",
  fc.nat(254).map((byte) => hexOf([byte])),
);
const string = some(piecesOfString, 8).map((pieces) => `<1 ${pieces.join("")}>`);
const group = any("pressfonts", "tiogafonts", "xc1-2-2", "other");
const face = any("hippo-mrr", "math", "arrows", "tioga10bi", "gacha-bir", "modern-bold", '"<b>&');

const RGB = colorOperator("Xerox RGBLinear", 255, 0);
const GRAY = colorOperator("Xerox GrayLinear", 255, 0);

/** `n` gives the operands that may be any number, and `size` those that may not be negative. */
function pages(n, size) {
  const matrix = any(
    words(n, n, "TRANSLATE"),
    words(n, "ROTATE"),
    words(n, "SCALE", n, "ROTATE CONCAT"),
    words(n, n, "SCALE2"),
  );
  const piece = any(
    words(n, n, "LINETO"),
    words(n, any("LINETOX", "LINETOY")),
    words(n, n, n, n, "ARCTO"),
    words(n, n, n, n, n, "CONICTO"),
    words(n, n, n, n, n, n, "CURVETO"),
  );
  const path = words(
    n,
    n,
    "MOVETO",
    some(piece, 4).map((pieces) => pieces.join(" ")),
  );
  const samples = fc.uint8Array({ minLength: 12, maxLength: 12 }).map(hexOf);
  const bits = words(fc.nat(3), "9 1 1 1", matrix, "<9 0001 0009", samples, "> MAKEPIXELARRAY");
  const bytes = (depth) =>
    words(
      fc.nat(2),
      fc.nat(2),
      depth,
      255,
      fc.nat(1),
      matrix,
      "<8 01",
      samples,
      "> MAKEPIXELARRAY",
    );

  const setting = any(
    words(matrix, "CONCATT"),
    words(n, any("SETGRAY", "SETXREL", "SETYREL", "15 ISET", "18 ISET", "9 FSET")),
    words(fc.nat(2), any(16, 23), "ISET"),
    words(n, n, "SETXY", any("", "MOVE", "TRANS")),
    words(n, n, n, n, "CLIPRECTANGLE"),
    words(n, n, n, "3 MAKEVEC", RGB, "DO 13 ISET"),
    words(bits, "4 IGET", fc.nat(1), "MAKESAMPLEDBLACK 13 ISET"),
    words(any(words(bytes(1), matrix, GRAY), words(bytes(3), matrix, RGB)), "SETSAMPLEDCOLOR"),
    fc.tuple(group, face, n).map((font) => setFont(...font)),
  );
  const mark = any(
    words(path, any("MASKSTROKE", "MASKSTROKECLOSED")),
    words(
      path,
      some(size, 3).map((dashes) => vector(...dashes)),
      n,
      n,
      "MASKDASHEDSTROKE",
    ),
    words(path, path, 2, any("MAKEOUTLINE", "MAKEOUTLINEODD"), "MASKFILL"),
    words(n, n, n, n, any("MASKRECTANGLE", "MASKVECTOR")),
    words(bits, "MASKPIXEL"),
    words(string, "SHOW"),
  );
  const { body } = fc.letrec((tie) => ({
    body: some(tie("statement"), 6).map((statements) => statements.join(" ")),
    statement: fc.oneof({ maxDepth: 2 }, mark, setting, tie("call")),
    call: any(
      words(any("DOSAVESIMPLEBODY", "CORRECT"), "{", tie("body"), "}"),
      words("MAKESIMPLECO {", tie("body"), "}", any("DO", "DOSAVEALL")),
    ),
  }));
  return words(setFont("pressfonts", "helvetica-mrr"), body);
}

/** Each can be drawn. */
export const soundPages = pages(small, fc.nat(20));

/** Operands are of the right kinds, but may overflow, vanish or be used again and again. */
export const wildPages = fc
  .tuple(pages(wild, wild), fc.nat(5))
  .map(([page, doublings]) => doubled(page, doublings));

const valueOfEachKind = any(
  wild,
  string,
  "/xerox",
  vector(1, 2),
  RGB,
  "4 IGET",
  "0 FGET",
  "1 2 MOVETO",
  "MAKESIMPLECO { 0 FGET }",
  words(
    fc.nat(31).map((type) => `<${type}`),
    fc.uint8Array().map(hexOf),
    ">",
  ),
);

/** Any operators on any operands. */
export const tokenSoup = some(
  words(
    some(valueOfEachKind, 7).map((values) => values.join(" ")),
    any(...Object.keys(CODES)),
  ),
  3,
).map((calls) => calls.join(" "));
