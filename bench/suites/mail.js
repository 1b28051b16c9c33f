// Headers and whole messages against other libraries.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import libmime from "libmime";
import { simpleParser } from "mailparser";
import PostalMime, { addressParser, decodeWords } from "postal-mime";
import { headerBlockArbitrary, messageArbitrary } from "tioga-io/arbitraries";
import { parseHeaders, parseMessage, readMailbox } from "tioga-io/mail";
import { realFolder } from "../inputs.js";
import { median, report } from "../measure.js";
import { table, times } from "../table.js";

const NOT_MAIL = /LICENSE$|README|\.json$|\.xml$|summary\.txt$/;
/** So that mailparser does no more than the others. */
const PARSE_ONLY = {
  skipHtmlToText: true,
  skipTextToHtml: true,
  skipTextLinks: true,
  skipImageLinks: true,
};

async function realMail(folder) {
  const mail = { blocks: [], messages: [] };
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || NOT_MAIL.test(entry.name)) continue;
    const file = readFileSync(join(entry.parentPath ?? entry.path, entry.name));
    for await (const { bytes, body } of readMailbox(file)) {
      // The peers cannot read bare CRs.
      const text = Buffer.from(bytes).toString("latin1");
      mail.messages.push(
        Buffer.from(text.includes("\n") ? text : text.replaceAll("\r", "\n"), "latin1"),
      );
      const header = Buffer.from(bytes.subarray(0, bytes.length - body.length)).toString();
      mail.blocks.push(`${header.trim().replace(/\r\n?|\n/g, "\r\n")}\r\n\r\n`);
    }
  }
  return mail;
}

function generatedMail() {
  const sample = (arbitrary) =>
    fc.sample(arbitrary({ historical: false }), { seed: 1, numRuns: 200 });
  return {
    blocks: sample(headerBlockArbitrary).map(({ text }) => text),
    messages: sample(messageArbitrary).map(({ bytes }) => Buffer.from(bytes)),
  };
}

function commonFields({ from, to, cc, subject, date }) {
  return { from, to, cc, subject, date };
}

function libmimeFields(block) {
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

function decodeWhole(bytes) {
  const { headers, text, html, attachments } = parseMessage(bytes);
  return [commonFields(headers), text, html, attachments.map(({ content }) => content)];
}

const atOnce = (decode) => (batch) => batch.map(decode);
const inTurn = (decode) => async (batch) => {
  for (const item of batch) await decode(item);
};
const mailparser = inTurn((item) => simpleParser(item, PARSE_ONLY));
const HEADERS = [
  atOnce((block) => commonFields(parseHeaders(block))),
  atOnce(libmimeFields),
  mailparser,
];
const WHOLE = [atOnce(decodeWhole), inTurn((bytes) => PostalMime.parse(bytes)), mailparser];

/** Microseconds for one item. Short batches, timed in turns, are seldom cut by other processes. */
async function timesPerItem(items, decoders, rounds) {
  const batches = [];
  for (let from = 0; from < items.length; from += 20) batches.push(items.slice(from, from + 20));
  const samples = decoders.map(() => batches.map(() => []));
  for (let round = 0; round < rounds; round++) {
    for (const [which, decode] of decoders.entries()) {
      // It is so much slower that fewer rounds do.
      if (decode === mailparser && round % 10 !== 0) continue;
      for (const [index, batch] of batches.entries()) {
        const start = performance.now();
        await decode(batch);
        samples[which][index].push(performance.now() - start);
      }
    }
  }
  return samples.map((all) => (all.map(median).reduce((a, b) => a + b) * 1000) / items.length);
}

async function row(label, items, decoders, atLeast) {
  const rounds = Math.ceil((decoders === HEADERS ? 100_000 : 20_000) / items.length);
  const [ours, ...peers] = await timesPerItem(items, decoders, rounds);
  report(`${label}, against the first peer`, peers[0] / ours, "×", { atLeast });
  return [
    `${label} (${items.length})`,
    `${ours.toFixed(1)} µs`,
    ...peers.map((time) => times(time / ours)),
  ];
}

/** Flat strings, as if read from a file, so that neither side pays for joining them. */
const flat = (blocks) => blocks.map((block) => Buffer.from(block).toString());

const folder = realFolder("TIOGA_MAIL", "mail/public");
const archives = realFolder("TIOGA_MAIL_ARCHIVES", "mail/archives");
const { blocks, messages } = folder ? await realMail(folder) : generatedMail();
const kind = folder ? "modern" : "generated";
const rows = [
  await row(`Whole ${kind} messages`, messages, WHOLE, 3),
  await row(`Headers of ${kind} mail`, flat(blocks), HEADERS, 2),
];
if (archives) {
  rows.push(await row("Headers of old mail", flat((await realMail(archives)).blocks), HEADERS, 2));
}
await table("mail", [
  ["job", "time for one", "against postal-mime", "against mailparser"],
  ...rows,
]);
