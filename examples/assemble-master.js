// Assembles an Interpress master from text, for the sample document and the tests.
//
//   12  -0.5  17/48189    numbers           /helvetica   an identifier
//   (Some text)           a string          <9 0001 00>  a sequence: its type, then hexadecimal
//   MOVETO  { }  #25      operators, by name or by code

// prettier-ignore
export const CODES = {
  SETXY: 10, SETXREL: 12, SETYREL: 13, LINETOX: 14, LINETOY: 15, IGET: 18, ISET: 19, FGET: 20,
  FSET: 21, SHOW: 22, LINETO: 23, MASKSTROKE: 24, MOVETO: 25, BEGIN: 102, END: 103, "{": 106,
  "}": 107, CORRECT: 110, MAKESIMPLECO: 114, DOSAVESIMPLEBODY: 120, FINDFONT: 147, MODIFYFONT: 148,
  SETFONT: 151, SETCORRECTMEASURE: 154, SETCORRECTTOLERANCE: 155, TRANSLATE: 162, ROTATE: 163,
  SCALE: 164, CONCAT: 165, SCALE2: 166, CONCATT: 168, MOVE: 169, TRANS: 170, DO: 231,
  DOSAVEALL: 233, MAKEVEC: 283, CURVETO: 402, ARCTO: 403, CONICTO: 404, MASKFILL: 409,
  MASKRECTANGLE: 410, MAKEOUTLINEODD: 416, MAKEOUTLINE: 417, CLIPRECTANGLE: 419,
  FINDCOLORMODELOPERATOR: 422, SETGRAY: 424, MAKESAMPLEDBLACK: 426, SETSAMPLEDCOLOR: 429,
  MASKSTROKECLOSED: 440, MASKVECTOR: 441, MASKDASHEDSTROKE: 442, MAKEPIXELARRAY: 450,
  MASKPIXEL: 452,
};

/** Masters draw in metres. After this, they draw in points. */
export const IN_POINTS = "254/720000 SCALE CONCATT";

export function assembleMaster(source) {
  const words = source.match(/\([^)]*\)|<[^>]*>|\S+/g) ?? [];
  return Uint8Array.from([...latin1("Interpress/Xerox/3.0 "), ...words.flatMap(token)]);
}

/** A node whose picture is `page`, drawn in points. */
export function pictureNode(page, width, height) {
  return {
    text: "",
    comment: true,
    props: [
      { name: "Artwork", value: "Interpress" },
      { name: "Bounds", value: `0 bp xmin 0 bp ymin ${width} bp xmax ${height} bp ymax` },
      { name: "Interpress", value: assembleMaster(`BEGIN { } { ${IN_POINTS} ${page} } END`) },
    ],
  };
}

function token(word) {
  if (word in CODES) return operator(CODES[word]);
  if (word[0] === "#") return operator(Number(word.slice(1)));
  if (word[0] === "(") return sequence(1, latin1(word.slice(1, -1)));
  if (word[0] === "/") return sequence(5, latin1(word.slice(1)));
  if (word[0] === "<") {
    const [type, ...digits] = word.slice(1, -1).split(/\s+/);
    const pairs = digits.join("").match(/../g) ?? [];
    return sequence(
      Number(type),
      pairs.map((pair) => parseInt(pair, 16)),
    );
  }
  if (/^-?\d+([./]\d+)?$/.test(word)) return number(word);
  throw new Error(`${word} is no token`);
}

function operator(code) {
  return code < 32 ? [0x80 | code] : [0xa0 | (code >> 8), code & 0xff];
}

function number(word) {
  const [whole, decimals] = word.split(".");
  if (decimals) return number(`${whole}${decimals}/1${"0".repeat(decimals.length)}`);
  const parts = word.split("/").map(BigInt);
  const [value, denominator] = parts;
  if (denominator === undefined && value >= -4000 && value < 28768) {
    return bytesOf(value + 4000n, 2);
  }
  const length = Math.max(...parts.map((part) => (part.toString(2).length >> 3) + 1));
  return sequence(
    denominator === undefined ? 2 : 4,
    parts.flatMap((part) => bytesOf(part, length)),
  );
}

function sequence(type, bytes) {
  if (bytes.length < 256) return [0xc0 | type, bytes.length, ...bytes];
  return [0xe0 | type, ...bytesOf(BigInt(bytes.length), 3), ...bytes];
}

/** Big-endian, in two's complement. */
function bytesOf(value, length) {
  return Array.from({ length }, (_, at) => Number((value >> BigInt(8 * (length - 1 - at))) & 255n));
}

function latin1(text) {
  return Array.from(text, (character) => character.charCodeAt(0));
}
