// The law of joined files: every input byte is used, is padding, or is listed as lost. It is judged
// from how the input was made, and by nothing that recovery itself uses.

import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { checkDocument, readDocument, recoverDocument, TiogaError, walk } from "../../src/index.js";
import * as damage from "./damage.js";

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

const PADDING = [0, 10, 13, 0x20, 0x1a];
const LOG_MARK = Buffer.from("004c4f47dcdc0d0a0a0d", "hex");

const isWarning = ({ severity }) => severity === "warning";
const textsOf = (root) => [...walk(root)].map(({ node }) => node.text);

/** What the law forbids of the recovery of these files, in words. Undefined when it holds. */
export function breach(members) {
  const joined = Buffer.concat(members.map(({ bytes }) => bytes));
  // Whatever comes after a cut may pass for the rest of what was cut, and need only be listed.
  const firstCut = members.findIndex(({ harm }) => harm === "cut" || harm === "clipped");
  const untouched = members
    .slice(0, firstCut < 0 ? undefined : firstCut)
    .filter(({ harm, document }) => harm === "none" && document.dialect !== "plain");
  let recovery;
  try {
    recovery = recoverDocument(joined, { plainText: true });
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    return untouched.length > 0 ? `nothing was recovered: ${error.message}` : undefined;
  }
  const { outcome, document, losses } = recovery;
  if (outcome === "intact") return joined.equals(recovery.bytes) ? undefined : "it was changed";
  const lost = untouched.find((member) => !holds(document.root, member.document.root));
  if (lost) {
    return `document ${members.indexOf(lost)} is not there whole: ${members.map(({ harm }) => harm)}, ${losses}`;
  }

  const accounted = joined.map((byte) => Number(PADDING.includes(byte)));
  for (const loss of losses) {
    const place = loss.slice(0, loss.indexOf(":"));
    const [, length, offset] = /(\d+) bytes at offset (\d+)$/.exec(place)?.map(Number) ?? [];
    if (length) accounted.fill(1, offset, offset + length);
    else if (place.endsWith("of the restored file")) accounted.fill(1);
  }
  let at = 0;
  for (const member of members) {
    for (const [from, to] of usedRanges(member, document.root)) {
      accounted.fill(1, at + from, at + to);
    }
    at += member.bytes.length;
  }
  const silent = accounted.indexOf(0);
  return silent < 0 ? undefined : `byte ${silent} is not used, padding or listed in ${losses}`;
}

/** All of a member whose tree is there, or else each unharmed segment whose texts are. */
function* usedRanges({ bytes, original, document }, root) {
  // Classic has no checksum, so some damage gives another valid file.
  const last = bytes.subarray(-original.length);
  const isValid = document.dialect === "classic" && checkDocument(last).every(isWarning);
  if (isValid && holds(root, readDocument(last).root)) {
    yield [bytes.length - last.length, bytes.length];
  }
  if (holds(root, document.root)) return yield [0, bytes.length];
  const log = Buffer.from(original);
  const kept = new Set(textsOf(root));
  for (let from = 0, count = 0; log.indexOf(LOG_MARK, from) === from;) {
    const next = log.indexOf(LOG_MARK, from + 1);
    const to = next < 0 ? log.length : next;
    const texts = textsOf(readDocument(log.subarray(0, to), { unfinished: true }).root);
    const isUnharmed = log.subarray(from, to).equals(bytes.subarray(from, to));
    if (isUnharmed && texts.slice(count).every((text) => kept.has(text))) yield [from, to];
    [from, count] = [to, texts.length];
  }
}

/** As the root, before the children that were added to it, or as one of those. */
function holds(recovered, root) {
  const children = recovered.children ?? [];
  const asFirst = { ...recovered, children: children.slice(0, root.children?.length ?? 0) };
  if (!root.children) delete asFirst.children;
  return [asFirst, ...children].some((node) => isDeepStrictEqual(node, root));
}
