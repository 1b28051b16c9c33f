// Damages every corpus file in each way, and counts what recovery makes of it.
import { gzipSync } from "node:zlib";
import { DAMAGE } from "../../dist/arbitraries/files.js";
import { checkDocument, readDocument, recoverDocument, writeDocument } from "../../dist/index.js";
import { corpusBytes } from "../inputs.js";

const asText = (change) => (bytes) =>
  Buffer.from(change(Buffer.from(bytes).toString("latin1")), "latin1");

const CASES = {
  "NUL padding to a 512-byte block": (bytes) =>
    DAMAGE["nul-padding"](bytes, { padding: 512 - (bytes.length % 512) }),
  "junk after the trailer": (bytes) =>
    DAMAGE["trailing-junk"](bytes, { junk: bytes.subarray(0, 100) }),
  "bytes swapped in pairs": DAMAGE["swapped-pairs"],
  "each LF to CRLF": DAMAGE["lf-to-crlf"],
  "each LF to CRLF, unless after a CR": asText((text) => text.replace(/\r?\n/g, "\r\n")),
  "each CR to CRLF": asText((text) => text.replaceAll("\r", "\r\n")),
  "Latin-1 to UTF-8": DAMAGE["latin1-to-utf8"],
  "windows-1252 to UTF-8": DAMAGE["windows1252-to-utf8"],
  gzip: gzipSync,
  "each CR to LF": DAMAGE["cr-to-lf"],
};

function fate(original, damaged) {
  if (Buffer.compare(original, damaged) === 0) return "unchanged";
  const { outcome, bytes } = recoverDocument(damaged);
  if (outcome === "intact") return checkDocument(damaged).length > 0 ? "warned" : "unnoticed";
  if (outcome === "salvaged") return outcome;
  return Buffer.compare(original, bytes) === 0 ? "exact" : "inexact";
}

const classic = corpusBytes();
if (classic === undefined) console.log("  Skipped: there is no corpus; set TIOGA_CORPUS.");
const tioga2 = classic?.map((bytes) => writeDocument(readDocument(bytes), { dialect: "tioga2" }));
for (const [dialect, files] of classic ? Object.entries({ classic, tioga2 }) : []) {
  for (const [name, apply] of Object.entries(CASES)) {
    const counts = {};
    for (const bytes of files) {
      const result = fate(bytes, apply(bytes));
      counts[result] = (counts[result] ?? 0) + 1;
    }
    const summary = Object.entries(counts).map(([result, count]) => `${count} ${result}`);
    console.log(`  ${`${dialect}, ${name}`.padEnd(46)}${summary.join(", ")}`);
  }
}
