// The text of a body, as its reader sees it and as lines of bytes.

import fc, { type Arbitrary } from "fast-check";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { toByteString } from "../../mail/byte-strings.js";
import { mostly } from "../choices.js";

export interface WrittenText {
  /** With LF after each line. */
  text: string;
  /** Byte strings. The last is empty, so that joining them ends each line. */
  lines: string[];
  /** Such as `; charset=koi8-r`. */
  parameters: string;
}

interface Word {
  text: string;
  bytes: string;
}

interface Paragraph {
  /** In flowed text a line may break after a word. */
  words: { word: Word; breaks: boolean }[];
  quoteDepth: number;
  endsInBlank: boolean;
}

const FORMATS = { fixed: "", flowed: "; format=flowed", delsp: "; format=flowed; delsp=yes" };

type Flow = keyof typeof FORMATS;

const inUtf8 = (text: string): [string, string] => [text, toByteString(encodeUtf8(text))];

/** For each charset, some words with their bytes. */
const CHARSETS: Record<string, Record<string, string>> = {
  "us-ascii": { plain: "plain" },
  "utf-8": Object.fromEntries(["café", "←", "日本語", "😀", "Ωμέγα"].map(inUtf8)),
  "iso-8859-1": { café: "caf\xe9", "¤5": "\xa45", Ærø: "\xc6r\xf8" },
  "iso-8859-15": { "€5": "\xa45" },
  "iso-8859-2": { Łódź: "\xa3\xf3d\xbc" },
  "koi8-r": { мир: "\xcd\xc9\xd2" },
  // The second byte of this one is a backslash.
  shift_jis: { 表: "\x95\x5c", 日本: "\x93\xfa\x96\x7b" },
  "iso-2022-jp": { 日本: "\x1b$BF|K\\\x1b(B" },
  gb2312: { 中文: "\xd6\xd0\xce\xc4" },
};

/** Only where no charset is named: some versions of Node misread these under their label. */
const WINDOWS_1252 = { "€5": "\x805", "it’s": "it\x92s" };

/** What an encoding, a boundary, a mailbox or an exporter might take for its own. */
const AWKWARD = [
  ...["From", ">From", ">", "--", "--=_", "------", "=", "=41", "=?utf-8?Q?a?=", ".", "To:"],
  ...["<b>", "&amp;", "a\tb", "_", "```", "x".repeat(90)],
];

export function writtenText(flows: Flow[]): Arbitrary<WrittenText> {
  const texts = Object.keys(CHARSETS).map((charset) =>
    fc
      .tuple(paragraphsIn(CHARSETS[charset]), fc.constantFrom(...flows))
      .map(([paragraphs, flow]) => write(paragraphs, flow, `; charset=${charset}${FORMATS[flow]}`)),
  );
  return fc.oneof({ withCrossShrink: true }, ...texts);
}

/** Text that names no charset. */
export const unlabelledText: Arbitrary<WrittenText> = fc
  .oneof(...[CHARSETS["us-ascii"], CHARSETS["utf-8"], WINDOWS_1252].map(paragraphsIn))
  .map((paragraphs) => write(paragraphs, "fixed", ""));

function paragraphsIn(words: Record<string, string>): Arbitrary<Paragraph[]> {
  const ascii = mostly(fc.constantFrom("a", "lunch", "at", "noon"), 1, fc.constantFrom(...AWKWARD));
  const word = mostly(
    ascii.map((text) => ({ text, bytes: text })),
    2,
    fc.constantFrom(...Object.entries(words).map(([text, bytes]) => ({ text, bytes }))),
  );
  const paragraph = fc.record({
    words: fc.array(fc.record({ word, breaks: fc.boolean() }), { maxLength: 6 }),
    quoteDepth: mostly(fc.constant(0), 4, fc.nat(2)),
    endsInBlank: mostly(fc.constant(false), 4, fc.boolean()),
  });
  return fc.array(paragraph, { minLength: 1, maxLength: 4 });
}

function write(paragraphs: Paragraph[], flow: Flow, parameters: string): WrittenText {
  const whole = (paragraph: Paragraph, side: keyof Word): string => {
    const words = paragraph.words.map(({ word }) => word[side]).join(" ");
    return marksOf(paragraph) + words + (flow === "fixed" && paragraph.endsInBlank ? " " : "");
  };
  const lines = paragraphs.flatMap((each) =>
    flow === "fixed" ? whole(each, "bytes") : flowedLines(each, flow),
  );
  const text = paragraphs.map((each) => `${whole(each, "text")}\n`).join("");
  return { text, lines: [...lines, ""], parameters };
}

function marksOf({ quoteDepth, words }: Paragraph): string {
  return ">".repeat(quoteDepth) + (quoteDepth > 0 && words.length > 0 ? " " : "");
}

function flowedLines(paragraph: Paragraph, flow: Flow): string[] {
  const lines = [""];
  for (const [index, { word, breaks }] of paragraph.words.entries()) {
    const isLast = index === paragraph.words.length - 1;
    lines[lines.length - 1] += isLast ? word.bytes : `${word.bytes} `;
    // A line of `-- ` would start a signature.
    if (!breaks || isLast || word.bytes === "--") continue;
    if (flow === "delsp") lines[lines.length - 1] += " ";
    lines.push("");
  }
  return lines.map((line) => (marksOf(paragraph) || (/^(?:>|From )/.test(line) ? " " : "")) + line);
}
