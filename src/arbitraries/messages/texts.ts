// Parts that hold text: plain, flowed or HTML, in many charsets.

import fc, { type Arbitrary } from "fast-check";
import { combine, mostly, oneTo, upTo } from "../choices.js";
import { inUtf8 } from "../header-values.js";
import { leaf, multipart, type Entity } from "./entities.js";

/** Some words of a charset, each with its bytes. */
type Words = Record<string, string>;

const CHARSETS: Record<string, Words> = {
  "us-ascii": { plain: "plain" },
  "utf-8": Object.fromEntries(["café", "←", "日本語", "😀", "Ωμέγα"].map((it) => [it, inUtf8(it)])),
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

/** Lines of text, whose last is empty so that each of the others has its end. */
function linesIn(words: Words): Arbitrary<string[]> {
  const ascii = mostly(fc.constantFrom("a", "lunch", "at", "noon"), 1, fc.constantFrom(...AWKWARD));
  const word = mostly(ascii, 2, fc.constantFrom(...Object.keys(words)));
  const marks = mostly(fc.constant(""), 6, fc.constantFrom("> ", ">> "));
  const end = mostly(fc.constant(""), 8, fc.constant(" "));
  const line = combine(
    [marks, upTo(6, word), end],
    (marks, all, end) => marks + all.join(" ") + end,
  );
  return oneTo(4, line).map((lines) => [...lines, ""]);
}

function bytesOf(lines: string[], words: Words): string[] {
  const anyWord = new RegExp(Object.keys(words).join("|"), "g");
  return lines.map((line) => line.replace(anyWord, (word) => words[word]));
}

type Passage = [lines: string[], charset: string];

const [ascii, ...others] = Object.entries(CHARSETS).map(([charset, words]) =>
  linesIn(words).map((lines): Passage => [lines, charset]),
);
export const passage = mostly(ascii, 1, ...others);

function textPart(type: string, [lines, charset]: Passage, encoding: string): Entity {
  const field = `Content-Type: text/${type}; charset=${charset}`;
  return leaf([field], bytesOf(lines, CHARSETS[charset]), encoding);
}

export function plainPart([lines, charset]: Passage, encoding: string): Entity {
  return { ...textPart("plain", [lines, charset], encoding), text: [lines.join("\n")] };
}

/** RFC 3676: a line that ends in a space goes on in the next. `skip` words go by between breaks. */
export function flowedPart(
  [all, charset]: Passage,
  encoding: string,
  skip: number,
  delsp: boolean,
): Entity {
  const paragraphs = all.map((line) => line.trimEnd());
  // A line of `-- ` would start a signature.
  const fill = new RegExp(`(?:(?:-- )*[^ ]+ ?){1,${skip + 1}}`, "g");
  const lines = paragraphs.flatMap((paragraph) => {
    const marks = /^>+(?: |$)|/.exec(paragraph)![0];
    return (paragraph.slice(marks.length).match(fill) ?? [""]).map((line) => {
      const stuffing = /^(?:>|From )/.test(line) ? " " : "";
      return (marks || stuffing) + line + (delsp && line.endsWith(" ") ? " " : "");
    });
  });
  const type = `plain; format=flowed${delsp ? "; delsp=yes" : ""}`;
  return { ...textPart(type, [lines, charset], encoding), text: [paragraphs.join("\n")] };
}

/** Paragraphs of HTML, followed by images, which it shows by their `cid:` URLs. */
export function htmlPart([lines, charset]: Passage, encoding: string, images: Entity[]): Entity {
  const paragraphs = lines.filter((line) => line.trim() !== "");
  const tags = images.map(({ attachments }) => `<img src="cid:${attachments![0].contentId}">`);
  const page = [
    ...paragraphs.map((it) => `<p>${it.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</p>`),
    `<div>${tags.join("")}</div>`,
    "",
  ];
  const text = [paragraphs.map((it) => it.replace(/\s+/g, " ").trim()).join("\n\n")];
  const html = { ...textPart("html", [page, charset], encoding), text, html: [page.join("\n")] };
  return images.length === 0 ? html : multipart("related", [html, ...images]);
}

/** A reader takes its text from the HTML only if the plain text is blank. */
export function alternatives(plain: Entity, html: Entity): Entity {
  const { text } = plain.text![0].trim() === "" ? html : plain;
  return { ...multipart("alternative", [plain, html]), text };
}

/** Text from before MIME, which names no charset. */
export const bareText: Arbitrary<Entity> = fc.oneof(
  ...[CHARSETS["us-ascii"], CHARSETS["utf-8"], WINDOWS_1252].map((words) =>
    linesIn(words).map((all) => ({
      fields: [],
      body: bytesOf(all, words),
      text: [all.join("\n")],
    })),
  ),
);
