// File names for attachments. A sender chooses the name, so it is made to mean nothing special on
// any common file system, or to a shell or a terminal.

import type { Attachment } from "../../mail/messages/message.js";

export type AttachedFile = Pick<Attachment, "filename" | "type" | "content">;
type Named = Pick<Attachment, "filename" | "type">;

/** File systems allow 255. The rest is room for an extension and a number. */
const MAX_STEM_BYTES = 200;
const FOLDERS = /^.*[/\\]|^[a-z]:/is;
// With the marks that reorder text, which can make `gpj.exe` look like a picture.
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029<>:"|?*]/gu;
const DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$)/i;
const HIDDEN_OR_OPTION = /^[.~-]/;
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
export function harmless(file: AttachedFile): Named {
  const { stem, extension } = safeName(file);
  const name = stem + extension;
  const start = String.fromCharCode(...file.content.subarray(0, SNIFFED_BYTES));
  const mayRun = RUNS.test(name) || (extension !== ".txt" && STARTS_AS_MARKUP.test(start));
  return mayRun ? { ...file, filename: `${name.replaceAll(".", "_")}.txt` } : file;
}

/** Names the attachments of one folder: `a.pdf`, and for others of that name `a-2.pdf` and so on. */
export class AttachmentNames {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  /** A name that it has not given before, even where case is ignored. */
  next(attachment: Named): string {
    const { stem, extension } = safeName(attachment);
    const key = (stem + extension).toLowerCase();
    for (;;) {
      const number = (this.counts.get(key) ?? 0) + 1;
      this.counts.set(key, number);
      const name = number === 1 ? stem + extension : `${stem}-${number}${extension}`;
      if (this.taken.has(name.toLowerCase())) continue;
      this.taken.add(name.toLowerCase());
      return name;
    }
  }
}

/** The extension has its dot, or is empty. */
function safeName({ filename, type }: Named): { stem: string; extension: string } {
  let name = withoutDotsAtEnd((filename ?? "").replace(FOLDERS, "").replace(UNSAFE, "_").trim());
  if (name === "") return { stem: "attachment", extension: extensionFor(type) };
  if (DEVICE.test(name) || HIDDEN_OR_OPTION.test(name)) name = `_${name}`;
  const extension = EXTENSION.exec(name)?.[0] ?? "";
  const stem = name.slice(0, name.length - extension.length);
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_STEM_BYTES));
  if (read === stem.length) return { stem, extension };
  // The mark keeps a cut name from ending in a dot, or from being a device's.
  return { stem: `${stem.slice(0, read)}~`, extension };
}

/** Windows drops these, and spaces, from the end of a name. */
function withoutDotsAtEnd(name: string): string {
  let end = name.length;
  while (name[end - 1] === "." || name[end - 1] === " ") end--;
  return name.slice(0, end);
}

function extensionFor(type: string): string {
  const subtype = /^(?:text|image|audio|video|application)\/([a-z\d]{2,4})(?:\+|$)/.exec(type)?.[1];
  return `.${EXTENSIONS.get(type) ?? subtype ?? (/^(?:text|message)\//.test(type) ? "txt" : "bin")}`;
}
