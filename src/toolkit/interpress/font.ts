// Xerox's fonts, the common typefaces that replace them, and the characters that they drew.

import { REPLACEMENT, xeroxToUnicode } from "../../format/characters/xerox.js";
import { Matrix } from "./geometry.js";
import { PictureFault } from "./limits.js";

export const FONT_FAMILIES = {
  serif: "'Times New Roman', Times, 'Liberation Serif', serif",
  sans: "Helvetica, Arial, 'Liberation Sans', sans-serif",
  fixed: "'Courier New', Courier, 'Liberation Mono', monospace",
};

export interface Font {
  kind: "font";
  /** Xerox's name, such as `hippo`. It comes from the master, so it never goes into markup. */
  family: string;
  typeface: keyof typeof FONT_FAMILIES;
  bold: boolean;
  italic: boolean;
  /** Whether it follows the Xerox Character Code Standard. Older fonts have arrows at `_` and `^`. */
  isStandard: boolean;
  /** From ems, with y upwards. */
  matrix: Matrix;
}

const SERIF_FAMILIES = new Set(["timesroman", "classic", "laurel", "tioga", "hippo", "math"]);
const USUAL_SCREEN_SIZE = 10;

/** Of the characters from space to `~`, in thousandths of an em. */
const WIDTHS = {
  serif: [
    250, 333, 408, 500, 500, 833, 778, 180, 333, 333, 500, 564, 250, 333, 250, 278, 500, 500, 500,
    500, 500, 500, 500, 500, 500, 500, 278, 278, 564, 564, 564, 444, 921, 722, 667, 667, 722, 611,
    556, 722, 722, 333, 389, 722, 611, 889, 722, 722, 556, 722, 667, 556, 611, 722, 722, 944, 722,
    722, 611, 333, 278, 333, 469, 500, 333, 444, 500, 444, 500, 444, 333, 500, 500, 278, 278, 500,
    278, 778, 500, 500, 500, 500, 333, 389, 278, 500, 500, 722, 500, 500, 444, 480, 200, 480, 541,
  ],
  sans: [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
  ],
};
const OTHER_WIDTH = 600;
const BOLD_WIDENING = 1.06;

/** `names` is like `xerox pressfonts helvetica-bir` or `xerox tiogafonts tioga10i`. */
export function findFont(names: readonly string[]): Font {
  if (names.length === 0) throw new PictureFault("a font has no name");
  const group = names.at(-2) ?? "";
  const [, family, size, style] = /^([a-z]*)(\d*)(.*)/.exec(names.at(-1)!)!;
  const typeface = family === "gacha" ? "fixed" : SERIF_FAMILIES.has(family) ? "serif" : "sans";
  // Screen fonts were larger than their names say. The factors fit the boxes drawn around them.
  const points = size ? Number(size) : USUAL_SCREEN_SIZE;
  const [x, y] = typeface === "serif" ? [1.35, 1.2] : [1.25, 1.25];
  const matrix =
    group === "tiogafonts" ? Matrix.scaling(x * points, y * points) : Matrix.scaling(1);
  const isStandard = group.startsWith("xc");
  return { kind: "font", family, typeface, ...styleOf(group, style), isStandard, matrix };
}

/** In ems. */
export function widthOf(character: string, { typeface, bold }: Font): number {
  if (typeface === "fixed") return OTHER_WIDTH / 1000;
  const width = WIDTHS[typeface][character.charCodeAt(0) - 0x20] ?? OTHER_WIDTH;
  return (width / 1000) * (bold ? BOLD_WIDENING : 1);
}

function styleOf(group: string, style: string): Pick<Font, "bold" | "italic"> {
  if (group === "pressfonts") return { bold: style[1] === "b", italic: style[2] === "i" };
  if (group === "tiogafonts") return { bold: style.includes("b"), italic: style.includes("i") };
  return { bold: style.includes("-bold"), italic: style.includes("-italic") };
}

const ESCAPE = 0xff;

/** From "aα bβ". */
export function pairs(list: string): Map<string, string> {
  return new Map(list.split(" ").map((pair) => [pair[0], pair.slice(1)]));
}

/** The font Hippo, and look `g`. */
export const GREEK = pairs(
  "AΑ BΒ CΞ DΔ EΕ FΦ GΓ HΗ IΙ KΚ LΛ MΜ NΝ OΟ PΠ QΘ RΡ SΣ TΤ UΥ WΩ XΧ YΨ ZΖ " +
    "aα bβ cξ dδ eε fφ gγ hη iι jς kκ lλ mμ nν oο pπ qθ rρ sσ tτ uυ wω xχ yψ zζ",
);

/** The font Math, and look `m`. */
export const MATH = pairs(
  "!† \"° #∞ $¢ %÷ &∧ '≐ (′ )√ *· +± ,∋ -∓ .∴ /⊘ 0○ 1□ 2△ 3◇ 4⊕ 5⊖ 6⊗ 7∠ 8★ 9· :§ ;▮ <≤ =≠ >≥ ?¿ " +
    "@℅ A∀ B∈ Cℂ D∇ E∃ F‡ G⊂ H⊄ I⊆ J⊃ K⊅ L⊇ M↵ N∉ O∅ P∝ Q⇆ Rℝ S≈ T⊥ U∪ V∨ W≡ X× Y↴ Z∎ [< \\/ ]> " +
    "^↓ _→ aℵ b↝ c© d∂ e≃ f↔ g⇒ hℏ i⌈ j⌉ k⌊ l⌋ m∥ n¬ o∘ p⊢ q⊨ r® s↗ t↖ u↙ v↘ w≪ x≫ y∩ z⊣ " +
    "{¼ |½ }¾ ~⇌",
);

const SYMBOL_FAMILIES = new Map([
  ["hippo", GREEK],
  ["math", MATH],
  ["arrows", pairs("x← n→ ,↑ v↓")],
]);
const IN_OLDER_FONTS = pairs("_← ^↑ \x18—");
const IN_ALL_FONTS = pairs(
  "\xa4$ \xc1` \xc2´ \xc3ˆ \xc4˜ \xc5¯ \xc6˘ \xc7˙ \xc8¨ \xca˚ \xcb¸ \xcd˝ \xce˛ \xcfˇ",
);

/** Controls, and the private codes that stand for what Unicode lacks. */
const NO_CHARACTER = /[\p{Cc}\p{Co}\p{Cn}]/u;

/**
 * A code is a set and a byte. FF chooses a set, and after FF FF 00 each code names its own.
 * The result has no control character, so XML can hold it.
 */
export function decodeString(bytes: Uint8Array, font: Font): string {
  const codes: number[] = [];
  let at = 0;
  const next = (): number => {
    if (at === bytes.length) throw new PictureFault("a string ends inside a character");
    return bytes[at++];
  };
  for (let set = 0; at < bytes.length;) {
    const byte = next();
    if (byte !== ESCAPE) codes.push(set === ESCAPE ? byte * 256 + next() : set * 256 + byte);
    else if ((set = next()) === ESCAPE) next();
  }
  return codes.map((code) => characterOf(code, font)).join("");
}

function characterOf(code: number, { family, isStandard }: Font): string {
  const key = String.fromCharCode(code);
  const character =
    SYMBOL_FAMILIES.get(family)?.get(key) ??
    (isStandard ? undefined : IN_OLDER_FONTS.get(key)) ??
    IN_ALL_FONTS.get(key) ??
    String.fromCodePoint(xeroxToUnicode(code));
  return NO_CHARACTER.test(character) ? REPLACEMENT : character;
}
