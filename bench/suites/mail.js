// Header decoding against the fastest pairing of other libraries, and time on hostile input.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import libmime from "libmime";
import { addressParser, decodeWords } from "postal-mime";
import { headerBlockArbitrary } from "../../dist/arbitraries/headers.js";
import { parseHeaders, readMailbox } from "../../dist/mail/index.js";
import { median, medians, report } from "../measure.js";
import { realFolder } from "../inputs.js";

const NOT_MAIL = /LICENSE$|\.json$|\.xml$|summary\.txt$/;

async function realBlocks(folder) {
  const blocks = [];
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || NOT_MAIL.test(entry.name)) continue;
    const bytes = readFileSync(join(entry.parentPath ?? entry.path, entry.name));
    for await (const { headers } of readMailbox(bytes)) {
      // The peer cannot read bare CRs.
      const lines = headers.fields.flatMap(({ raw }) => raw.split(/\r\n?|\n/));
      blocks.push(`${lines.join("\r\n")}\r\n\r\n`);
    }
  }
  return blocks;
}

function generatedBlocks() {
  const samples = fc.sample(headerBlockArbitrary({ historical: false }), { seed: 1, numRuns: 200 });
  return samples.map(({ text }) => text);
}

function ours(block) {
  const { from, to, cc, subject, date } = parseHeaders(block);
  return { from, to, cc, subject, date };
}

function peer(block) {
  const fields = libmime.decodeHeaders(block);
  const addresses = (values = []) => values.flatMap((value) => addressParser(value));
  return {
    from: addresses(fields.from),
    to: addresses(fields.to),
    cc: addresses(fields.cc),
    subject: fields.subject && decodeWords(fields.subject[0]),
    date: fields.date && new Date(fields.date[0]),
  };
}

const folder = realFolder("TIOGA_MAIL", "mail/public");
// Flat strings, as if read from a file, so that neither side pays for joining them.
const blocks = (folder ? await realBlocks(folder) : generatedBlocks()).map((block) =>
  Buffer.from(block).toString(),
);
const times = await medians(
  { ours: () => blocks.map(ours), peer: () => blocks.map(peer) },
  { rounds: 21, time: 60 },
);
console.log(`  ${blocks.length} ${folder ? "real" : "generated"} header blocks`);
report("From, To, Cc, Subject and Date: one block", (times.ours * 1000) / blocks.length, "µs");
report("  speed against libmime with postal-mime", times.peer / times.ours, "×", { atLeast: 1.5 });

const hostile = {
  "nested comments": (n) => `To: a@b ${"(".repeat(n)}${")".repeat(n)}`,
  "unclosed comments": (n) => `To: ${"(a ".repeat(n)}`,
  recipients: (n) => `To: ${"Ann <a@b.c>, ".repeat(n)}`,
  "recipients with no commas": (n) => `To: ${"a@b ".repeat(n)}`,
  "commas in a name": (n) => `To: ${"Roe, ".repeat(n)}Ann <a@b.c>`,
  "nested groups": (n) => `To: ${"g: ".repeat(n)}${";".repeat(n)}`,
  "unclosed brackets": (n) => `To: ${"a <[".repeat(n)}`,
  "encoded words": (n) => `Subject: ${"=?utf-8?Q?=C3=A9?= ".repeat(n)}`,
  "unclosed encoded words": (n) => `From: ${"=?utf-8?Q?a".repeat(n)}`,
  "parameter sections": (n) =>
    `Content-Type: a/b${Array.from({ length: n }, (_, i) => `; p*${i}*=%41`).join("")}`,
  "message ids": (n) => `References: ${"<a@b> ".repeat(n)}`,
  folds: (n) => `Date: ${"1\r\n ".repeat(n)}`,
  fields: (n) => "To: a@b\r\n".repeat(n),
};

function timeToDecode(text) {
  const runs = Array.from({ length: 5 }, () => {
    const start = performance.now();
    parseHeaders(text, { maxHeaderBytes: Infinity }).toJSON();
    return performance.now() - start;
  });
  return median(runs);
}

// Linear time gives about 4, and quadratic time 16.
console.log("  Time for 100,000 over time for 25,000:");
for (const [name, make] of Object.entries(hostile)) {
  const [large, small] = [100_000, 25_000].map((count) => timeToDecode(make(count)));
  report(`  ${name} (${large.toFixed(0)} ms)`, large / small, "×", { atMost: 10 });
}
