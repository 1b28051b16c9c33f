// Parts that hold files, under awkward names.

import fc, { type Arbitrary } from "fast-check";
import { toByteString } from "../../mail/byte-strings.js";
import { combine } from "../choices.js";
import { encodedWord, parameter } from "../header-values.js";
import { uuencoded } from "./encodings.js";
import { file, leaf, type Entity, type File } from "./entities.js";

const TYPES = ["application/octet-stream", "application/pdf", "image/gif", "text/plain"];
const fileName = fc.constantFrom(
  ...["a.bin", "two words.txt", 'say "no"; twice.txt', "100%25.txt", "résumé.pdf", "日本語.doc"],
  ...["../up.txt", "/tmp/top", "C:\\dos\\run.bat", "..", ".profile", "-rf", "CON", "nul.txt"],
  ...["nul\0byte", "back\\", "\u202egpj.exe", "<b>.html", `${"long".repeat(75)}.txt`],
);
export const content = fc.uint8Array({ maxLength: 120, size: "max" }).map(toByteString);

/** An attached file, and an inline image. */
export function fileParts(encoding: Arbitrary<string>): Arbitrary<Entity>[] {
  const lines = fc.tuple(content);
  const attached = combine([fc.option(fileName), fc.constantFrom(...TYPES), lines], file);
  // The id does not shrink, so that the images of a message keep different ones.
  const image = combine([attached, fc.noShrink(fc.noBias(fc.nat()))], (it, id) => {
    return { ...it, type: "image/gif", inline: true, contentId: `part${id}@example.org` };
  });
  return [attached, image].map((it) => combine([it, encoding, fc.nat(3), fc.boolean()], filePart));
}

/** Before RFC 2183, the name was a parameter of the type. */
function filePart(file: File, encoding: string, style: number, isNamedInType: boolean): Entity {
  const named = (field: string, key: string | false): string[] =>
    key && file.filename
      ? [field, ...spellName(key, file.filename, style)].join(";\n ").split("\n")
      : [field];
  const disposition = file.inline ? "inline" : "attachment";
  const fields = [
    ...named(`Content-Type: ${file.type}`, isNamedInType && "name"),
    ...named(`Content-Disposition: ${disposition}`, !isNamedInType && "filename"),
    ...(file.inline ? [`Content-ID: <${file.contentId}>`] : []),
  ];
  return { ...leaf(fields, file.lines, encoding), attachments: [file] };
}

/** Style 3 is an encoded word in quotes, which no standard allows and many programs write. */
function spellName(key: string, name: string, style: number): string[] {
  const isWord = style === 3 && /^\P{Cc}{1,15}$/u.test(name);
  return isWord ? [`${key}="${encodedWord(name, true).text}"`] : parameter(key, name, style);
}

/** A body from before MIME, with files uuencoded at its end. */
export function withUuencoded({ body, text = [] }: Entity, contents: string[]): Entity {
  const digits = [...contents.flatMap((bytes, at) => uuencoded(`file${at}.bin`, bytes)), ""];
  return {
    fields: [],
    body: [...body.slice(0, -1), ...digits],
    text: [text[0] + digits.join("\n")],
    attachments: contents.map((bytes, at) => file(`file${at}.bin`, TYPES[0], [bytes])),
  };
}
