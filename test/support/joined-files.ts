// The law of joined files, for generated files and for real ones.

import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import * as damage from "../../src/arbitraries/damage.js";
import { recoverDocument, TiogaError, walk } from "../../src/index.js";
import { containerOf } from "../../src/reader/container.js";
import { followsItsLength } from "../../src/repair/damage/stated-files.js";
import { kindOfFile } from "../../src/reader/file-kind.js";

/** Those that leave every byte to be found. */
const HARMLESS = {
  none: (bytes) => bytes,
  padded: (bytes, place) => damage.padWithNuls(bytes, 1 + (place % 600)),
  swapped: damage.swapPairs,
  crlf: damage.lfToCrlf,
  utf8: damage.windows1252ToUtf8,
  gzip: damage.gzip,
};
const HARMFUL = {
  cut: (bytes, place) => bytes.subarray(0, place % bytes.length),
  clipped: (bytes, place) => bytes.subarray(0, -1 - (place % 14)),
  changed: (bytes, place) => damage.changeByte(bytes, place % bytes.length, 1 + (place % 255)),
  crToLf: damage.crToLf,
};
const HARMS = { ...HARMLESS, ...HARMFUL };

/** `files` makes `{ bytes, document }`. Of text, only what is cut is still taken for text. */
export function joinedFiles(files) {
  const harms = fc.noBias(fc.constantFrom("none", "none", "cut", ...Object.keys(HARMS)));
  const member = fc
    .tuple(files, harms, fc.noBias(fc.nat()))
    .map(([{ bytes, document }, drawn, place]) => {
      const harm = document.dialect === "plain" && drawn !== "clipped" ? "none" : drawn;
      return { harm, document, original: bytes, bytes: HARMS[harm](bytes, place) };
    });
  return fc.array(member, { minLength: 2, maxLength: 4 });
}

const linesOf = (root, withComments) =>
  [...walk(root)].flatMap(({ node }) =>
    node.comment && !withComments ? [] : (node.text.match(/[^\0\r\n]+/g) ?? []),
  );

/** What the law forbids of the recovery of these files, in words. Undefined when it holds. */
export function breach(members) {
  const joined = Buffer.concat(members.map(({ bytes }) => bytes));
  const sound = members.filter(({ harm }) => harm in HARMLESS);
  const documents = sound.filter(({ document }) => document.dialect !== "plain");
  const warnings = [];
  let recovery;
  try {
    recovery = recoverDocument(joined, { onWarning: (message) => warnings.push(message) });
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    return documents.length > 0 ? `nothing was recovered: ${error.message}` : undefined;
  }
  const { document, losses } = recovery;

  const isExcused = (member) => losses.length > 0 && mayBeQuoted(member, members);
  const lost = documents.find(
    (member) => !holds(document.root, member.document.root) && !isExcused(member),
  );
  if (lost) return `document ${members.indexOf(lost)} (${lost.harm}) is not there whole`;

  const text = linesOf(document.root, true).join("\n");
  const isThere = ({ document }) =>
    linesOf(document.root, false).every((line) => text.includes(line));
  // Texts of several encodings are one text, whose encoding is guessed with a warning.
  const silent = losses.length + warnings.length === 0 && sound.find((member) => !isThere(member));
  if (silent) return `text ${members.indexOf(silent)} is lost, and no loss is listed`;

  const clipped = members.find(
    (member) => lacksOnlyTrailer(member) && !isThere(member) && !isExcused(member),
  );
  return clipped && `document ${members.indexOf(clipped)} lacks only its trailer, and lost text`;
}

/** As the root, before the children that were added to it, or as one of those. */
function holds(recovered, root) {
  const children = recovered.children ?? [];
  const asFirst = { ...recovered, children: children.slice(0, root.children?.length ?? 0) };
  if (!root.children) delete asFirst.children;
  return [asFirst, ...children].some((node) => isDeepStrictEqual(node, root));
}

/**
 * What follows a cut can't always be told from the rest of the file that was cut: a log that fits
 * in one of its values, a file that seems to follow its length, or one that takes a body's place.
 */
function mayBeQuoted(member, members) {
  const index = members.indexOf(member);
  const cut = members.slice(0, index).filter(({ harm }) => harm === "cut" || harm === "clipped");
  const before = Buffer.concat(members.slice(0, index).map(({ bytes }) => bytes));
  const isLog = ({ original }) => kindOfFile(original) === "log";
  return (
    followsItsLength(before, before.length, member.original.length) ||
    followsItsLength(before, before.length, member.bytes.length) ||
    cut.some(
      (one) =>
        isLog(one) &&
        (isLog(member) ? one.original.length > member.bytes.length : member.harm === "clipped"),
    )
  );
}

function lacksOnlyTrailer({ harm, original }) {
  return (
    harm === "clipped" && kindOfFile(original) === "tioga" && containerOf(original).data.to > 0
  );
}
