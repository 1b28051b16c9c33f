// Header decoding against the fastest pairing of other libraries, and time on hostile input.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import libmime from "libmime";
import { addressParser, decodeWords } from "postal-mime";
import { headerBlockArbitrary } from "../../dist/arbitraries/index.js";
import { parseHeaders, readMailbox } from "../../dist/mail/index.js";
import { median, report } from "../measure.js";
import { realFolder } from "../inputs.js";

const NOT_MAIL = /LICENSE$|README|\.json$|\.xml$|summary\.txt$/;

async function realBlocks(folder) {
  const blocks = [];
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || NOT_MAIL.test(entry.name)) continue;
    const bytes = readFileSync(join(entry.parentPath ?? entry.path, entry.name));
    for await (const message of readMailbox(bytes, { skipBodies: true })) {
      // The peer cannot read bare CRs.
      const header = Buffer.from(message.bytes).toString().trim();
      blocks.push(`${header.replace(/\r\n?|\n/g, "\r\n")}\r\n\r\n`);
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

/** Microseconds for one block. Short batches, timed in turns, are seldom cut by other processes. */
function timesPerBlock(blocks, decoders) {
  const batches = [];
  for (let from = 0; from < blocks.length; from += 50) batches.push(blocks.slice(from, from + 50));
  const samples = decoders.map(() => batches.map(() => []));
  for (let done = 0; done < 200_000; done += blocks.length) {
    for (const [which, decode] of decoders.entries()) {
      for (const [index, batch] of batches.entries()) {
        const start = performance.now();
        batch.map(decode);
        samples[which][index].push(performance.now() - start);
      }
    }
  }
  return samples.map((all) => (all.map(median).reduce((a, b) => a + b) * 1000) / blocks.length);
}

function compare(kind, found) {
  // Flat strings, as if read from a file, so that neither side pays for joining them.
  const blocks = found.map((block) => Buffer.from(block).toString());
  const [time, peerTime] = timesPerBlock(blocks, [ours, peer]);
  report(`From, To, Cc, Subject and Date: one of ${blocks.length} ${kind} blocks`, time, "µs");
  report("  speed against libmime with postal-mime", peerTime / time, "×", { atLeast: 2 });
}

const modern = realFolder("TIOGA_MAIL", "mail/public");
const archives = realFolder("TIOGA_MAIL_ARCHIVES", "mail/archives");
if (modern) compare("modern", await realBlocks(modern));
else compare("generated", generatedBlocks());
if (archives) compare("old", await realBlocks(archives));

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
  hops: (n) => `Received: ${"from a by b 1 ".repeat(n)}`,
  "list addresses": (n) => `List-Help: ${"<a:b> ( <".repeat(n)}`,
  "cut base64": (n) => `Subject: ${"=?utf-8?B?QUJDR?= ".repeat(n)}`,
  folds: (n) => `Date: ${"1\r\n ".repeat(n)}`,
  fields: (n) => "To: a@b\r\n".repeat(n),
};

function timeToDecode(text) {
  const runs = Array.from({ length: 5 }, () => {
    const start = process.cpuUsage();
    parseHeaders(text, { maxHeaderBytes: Infinity }).toJSON();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return median(runs);
}

// Linear time gives about 4, and quadratic time 16.
console.log("  CPU time for 100,000 over time for 25,000:");
for (const [name, make] of Object.entries(hostile)) {
  const [large, small] = [100_000, 25_000].map((count) => timeToDecode(make(count)));
  report(`  ${name} (${large.toFixed(0)} ms)`, large / small, "×", { atMost: 10 });
}
