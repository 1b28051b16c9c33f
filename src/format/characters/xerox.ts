// The one-to-one mapping between Xerox character codes (a set, then a byte) and Unicode.

/** Codes with no Unicode equivalent keep their value in the private-use areas. */
const PRIVATE_SET_0 = 0xe000;
const PRIVATE_OTHER_SETS = 0xf0000;

export const REPLACEMENT = "\ufffd";
export const REPLACEMENT_CODE = 0xf0c7;

/**
 * Stretches of the Xerox Character Code Standard: a first code, then the Unicode characters of it
 * and the codes after it. Checked against the XCCS tables of the Medley Interlisp project.
 */
const XEROX_STRETCHES: readonly (readonly [number, string])[] = [
  [0x00a1, "¡¢£¤¥"],
  [0x00a7, "§"],
  [0x00a9, "‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿"],
  [0x00d0, "―¹®©™♪"],
  [0x00dc, "⅛⅜⅝⅞\u2126ÆÐªĦȷĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœß"],
  [0x00fc, "þŧŋ"],
  [0x2121, "\u3000、。，．"],
  [0x2133, "ヽヾゝゞ〃仝々〆"],
  [0x213c, "ー"],
  [0x213e, "‐"],
  [0x2144, "…‥"],
  [0x214c, "〔〕"],
  [0x2156, "「」『』【】"],
  [0x2162, "≠"],
  [0x2165, "≤≥∞∴♂♀"],
  [0x216c, "′″℃"],
  [0x2179, "☆★○●◎◇"],
  [0x2221, "◆□■△▲▽▼※〒"],
  [0x2641, "ΑΒ"],
  [0x2644, "ΓΔΕϚϜΖΗΘΙΚΛΜΝΞΟΠϘΡΣ"],
  [0x2658, "ΤΥΦΧΨΩϠ"],
  [0x2660, "ϟαβϐγδεϛϝζηθικλμνξοπϙρσςτυφχψωϡ"],
  [0x26d1, "ΈΉΊΌΎΏΪΫ"],
  [0x26f0, "άέήίόύώϊϋΐΰ"],
  [0x2721, "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮ"],
  [0x2741, "ЯҐЂЃЄЅІЇЈЉЊЋЌЎ"],
  [0x2751, "абвгдеёжзийклмнопрстуфхцчшщъыьэю"],
  [0x2771, "яґђѓєѕіїјљњћќў"],
  [0xef21, "\u00a0‑\u00ad–—‒"],
  [0xef28, "„"],
  [0xef2a, "‹›\u2000\u2001\u2007\u2009†‡\u2329\u232a☞☜⊢⊣⊨⫤〖〗↖↘↗↙℅‰≪≫≮≯∣∤∥∦"],
  [0xef4a, "∈∉∋⇐⇔⇒⇌⇆↔↝⊋⊊∩∪⊇⊆⊃⊂⊉⊈⊅⊄☒∅⊕⊖⊗⊘•∘ℏℓ"],
  [0xef6a, "¬¦∠∡∷∵⊥∝≡≐≟∫∮≃≅≈∑∏√∓▒"],
  [0xefa1, "₢ƒ₣₧₠"],
  [0xefa7, "ℵ№℞℡ʒℂℕℝℤ⌈⌉⌊⌋∃∀⋀⋁∎∇∂⑀⑂⑁⏦‗⌒ⅠⅡⅢⅣⅤⅥ"],
  [0xefc7, "ⅦⅧⅨⅩ♠♡♢♣✓✗①②③④⑤⑥⑦⑧⑨⑩"],
  [0xefde, "☮☺☠┃━╋│─┼☉☽☾☿♃♄♅♆♇♒♓♈♉♊♋♌♍♎♏♐♑☎⅓"],
  [0xeffe, "⅔"],
  [0xf021, "ﬀﬃﬄﬁﬂ"],
  [0xf0c7, "\ufffd"],
  [0xf121, "ÀÁÂÃĀĂÄÅĄĆĈĊÇČĎÈÉÊĒĖËĘĚǴĜĞĠĢĤÌÍÎ"],
  [0xf141, "ĨĪİÏĮĴĶĹĻĽŃÑŅŇÒÓÔÕŌÖŐŔŖŘŚŜŞŠŢŤÙÚ"],
  [0xf161, "ÛŨŪŬÜŮŰŲŴỲÝŶŸŹŻŽ"],
  [0xf174, "ỌȲǢ"],
  [0xf179, "ǍĔ"],
  [0xf17d, "ǦĬ"],
  [0xf1a1, "àáâãāăäåąćĉċçčďèéêēėëęěǵĝğġģĥìíî"],
  [0xf1c1, "ĩī"],
  [0xf1c4, "ïįĵķĺļľńñņňòóôõōöőŕŗřśŝşšţťùúûũū"],
  [0xf1e4, "ŭüůűųŵỳýŷÿźżž"],
  [0xf1f4, "ọȳǣ"],
  [0xf1f9, "ǎĕ"],
  [0xf1fd, "ǧĭ"],
];

/** 0 where there is no entry. */
const unicodeOf = new Uint16Array(0x10000);
const codeOf = new Uint16Array(0x10000);
let japaneseLoaded = false;

for (const [first, characters] of XEROX_STRETCHES) {
  for (let i = 0; i < characters.length; i++) pair(first + i, characters.charCodeAt(i));
}

function pair(code: number, unicode: number): void {
  unicodeOf[code] = unicode;
  codeOf[unicode] = code;
}

function isJapaneseSet(set: number): boolean {
  return set === 0x24 || set === 0x25 || (set >= 0x30 && set <= 0x74);
}

/** These sets are rows of JIS X 0208, which every platform's EUC-JP decoder knows. */
function loadJapanese(): void {
  if (japaneseLoaded) return;
  const decoder = new TextDecoder("euc-jp");
  for (let set = 0; set < 0x80; set++) {
    if (!isJapaneseSet(set)) continue;
    for (let byte = 0x21; byte < 0x7f; byte++) {
      const character = decoder.decode(Uint8Array.of(set | 0x80, byte | 0x80));
      if (character[0] !== REPLACEMENT) pair((set << 8) | byte, character.charCodeAt(0));
    }
  }
  japaneseLoaded = true;
}

export function xeroxToUnicode(code: number): number {
  if (code < 0x80) return code;
  if (isJapaneseSet(code >> 8)) loadJapanese();
  return unicodeOf[code] || code + (code < 0x100 ? PRIVATE_SET_0 : PRIVATE_OTHER_SETS);
}

/** Undefined when no code maps to the character. */
export function unicodeToXerox(codePoint: number): number | undefined {
  if (codePoint < 0x80) return codePoint;
  if (codePoint >= 0x3040 && codePoint < 0xa000) loadJapanese();
  if (codePoint < 0x10000 && codeOf[codePoint] !== 0) return codeOf[codePoint];
  const code = codePoint - (codePoint < 0x10000 ? PRIVATE_SET_0 : PRIVATE_OTHER_SETS);
  return code >= 0 && code < 0x10000 && xeroxToUnicode(code) === codePoint ? code : undefined;
}

/** A stretch of characters from one set. */
export interface CharSetRun {
  length: number;
  set: number;
}

const utf16 = /* @__PURE__ */ new TextDecoder("utf-16le", { ignoreBOM: true });

export function decodeXerox(
  bytes: Uint8Array,
  sets: readonly CharSetRun[] = [{ length: bytes.length, set: 0 }],
): string {
  const units = new DataView(new ArrayBuffer(bytes.length * 4));
  let count = 0;
  const put = (unit: number): void => units.setUint16(2 * count++, unit, true);
  let at = 0;
  for (const { length, set } of sets) {
    for (const end = at + length; at < end; at++) {
      const codePoint = xeroxToUnicode((set << 8) | bytes[at]);
      if (codePoint > 0xffff) put(0xd7c0 + (codePoint >> 10));
      put(codePoint > 0xffff ? 0xdc00 + (codePoint & 0x3ff) : codePoint);
    }
  }
  return utf16.decode(new Uint8Array(units.buffer, 0, 2 * count));
}
