// Formats that are text but not plain text. We read none of them, and pandoc does.

import { extname } from "node:path";
import { splitVersion } from "../../site/page-names.js";

interface ForeignFormat {
  name: string;
  /** What follows pandoc's `-f`. */
  reader: string;
  extensions: string[];
  start?: RegExp;
}

const FOREIGN_FORMATS: ForeignFormat[] = [
  {
    name: "HTML",
    reader: "html",
    extensions: [".html", ".htm", ".xhtml"],
    start: /^\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+)?html[\s>]/i,
  },
  { name: "RTF", reader: "rtf", extensions: [".rtf"], start: /^\{\\rtf\d/ },
  { name: "LaTeX", reader: "latex", extensions: [".tex"], start: /^\s*\\documentclass\b/ },
  { name: "reStructuredText", reader: "rst", extensions: [".rst"] },
  { name: "Org", reader: "org", extensions: [".org"] },
  { name: "pandoc's JSON", reader: "json", extensions: [], start: /^\s*\{\s*"pandoc-api-version"/ },
];

/** What to tell the user who converts such a file. Undefined for any other. */
export function foreignMarkupWarning(path: string, text: string): string | undefined {
  const extension = extname(splitVersion(path).name).toLowerCase();
  const format =
    FOREIGN_FORMATS.find(({ start }) => start?.test(text)) ??
    FOREIGN_FORMATS.find(({ extensions }) => extensions.includes(extension));
  if (!format) return undefined;
  const way = `pandoc -f ${format.reader} -t gfm FILE | tioga convert - --from markdown`;
  return `This is ${format.name}, and its markup is taken for plain text. To read the markup: ${way}. To take it as it is, give --from text`;
}
