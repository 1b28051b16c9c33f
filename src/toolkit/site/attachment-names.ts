// File names for attachments and for copies of originals. A stranger chose the name, so it is made
// to mean nothing special to a common file system, a shell, a terminal or a browser.

import type { Attachment } from "../../mail/messages/message.js";
import type { Names } from "./page-names.js";

type Named = Pick<Attachment, "filename" | "type">;

/** File systems allow 255. The rest is room for an extension and a number. */
const MAX_STEM_BYTES = 200;
const FOLDERS = /^.*[/\\]|^[a-z]:/is;
// With the marks that reorder text, which can make `gpj.exe` look like a picture.
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029<>:"|?*]/gu;
const DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$)/i;
const HIDDEN_OR_OPTION = /^[.~-]/;
/** Windows drops dots and spaces from the end of a name. */
const END_DOTS = /(?<![. ])[. ]+$/;
const EXTENSION = /\.[a-z\d]{1,16}$/i;

/** Where the subtype is not the usual extension. */
const EXTENSIONS = new Map([
  ["message/rfc822", "eml"],
  ["message/global", "eml"],
  ["text/plain", "txt"],
  ["text/calendar", "ics"],
  ["image/jpeg", "jpg"],
  ["application/postscript", "ps"],
]);

/** Some servers go by any of a name's extensions, not only by the last. */
const RUNS = /\.(?:[psx]?html?|xht|mht(?:ml)?|svgz?|xml|xslt?|[cm]?js|php\d?|cgi)(?![a-z\d])/i;
/** A browser that is told no type goes by the content. */
const STARTS_AS_MARKUP = /^[\s\0\xef\xbb\xbf\xfe\xff]*</;
const SNIFFED_BYTES = 1445;

/**
 * For a site, where a sender's page or script would run as the site's own. One that a browser or a
 * server might run is renamed to be served as plain text: `page.html` becomes `page_html.txt`.
 */
export function harmless(file: Attachment): Named {
  const { stem, extension } = safeName(file);
  const name = stem + extension;
  const start = String.fromCharCode(...file.content.subarray(0, SNIFFED_BYTES));
  const mayRun = RUNS.test(name) || (extension !== ".txt" && STARTS_AS_MARKUP.test(start));
  return mayRun ? { ...file, filename: `${name.replaceAll(".", "_")}.txt` } : file;
}

/** The path for the copy of an original. It is the file's own, unless a browser would run that. */
export function claimCopy(file: string, names: Names): string {
  const mayRun = RUNS.test(/\.\w*$/.exec(file)?.[0] ?? "");
  return !mayRun && names.take(file) ? file : names.claim(file, ".original");
}

/** `a.pdf`, and for others of that name `a-2.pdf` and so on. */
export function claimAttachment(attachment: Named, names: Names): string {
  const { stem, extension } = safeName(attachment);
  return names.numbered(stem, "-", extension);
}

/** The extension has its dot, or is empty. */
function safeName({ filename, type }: Named): { stem: string; extension: string } {
  let name = (filename ?? "")
    .replace(FOLDERS, "")
    .replace(UNSAFE, "_")
    .trim()
    .replace(END_DOTS, "");
  if (name === "") return { stem: "attachment", extension: extensionFor(type) };
  if (DEVICE.test(name) || HIDDEN_OR_OPTION.test(name)) name = `_${name}`;
  const extension = EXTENSION.exec(name)?.[0] ?? "";
  const stem = name.slice(0, name.length - extension.length);
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_STEM_BYTES));
  if (read === stem.length) return { stem, extension };
  // The mark keeps a cut name from ending in a dot, or from being a device's.
  return { stem: `${stem.slice(0, read)}~`, extension };
}

function extensionFor(type: string): string {
  const subtype = /^(?:text|image|audio|video|application)\/([a-z\d]{2,4})(?:\+|$)/.exec(type)?.[1];
  return `.${EXTENSIONS.get(type) ?? subtype ?? (/^(?:text|message)\//.test(type) ? "txt" : "bin")}`;
}
