// Our two dialects and their peers, each from a document to bytes and back.
import { Decoder, Encoder } from "@msgpack/msgpack";
import { Packr } from "msgpackr";
import { readDocument, writeDocument } from "tioga-io";
import { cpuMedians, report } from "./measure.js";
import { table, times } from "./table.js";

export const DIALECTS = ["classic", "tioga2"];

const [encoder, decoder] = [new Encoder({ maxDepth: 1000 }), new Decoder()];
const packr = new Packr({ useRecords: true });
const RIVAL = "msgpackr with records";

const PEERS = {
  [RIVAL]: {
    write: (document) => packr.pack(document),
    read: (bytes) => packr.unpack(bytes),
  },
  "@msgpack/msgpack": {
    write: (document) => encoder.encode(document),
    read: (bytes) => decoder.decode(bytes),
  },
  "JSON, as UTF-8 bytes": {
    write: (document) => Buffer.from(JSON.stringify(document)),
    read: (bytes) => JSON.parse(bytes.toString()),
  },
  "JSON, as a string": {
    write: (document) => JSON.stringify(document),
    read: (text) => JSON.parse(text),
  },
};

const ours = (dialect) => ({
  write: (document) => writeDocument(document, { dialect }),
  read: (bytes) => readDocument(bytes),
});
const CODECS = { ...Object.fromEntries(DIALECTS.map((name) => [name, ours(name)])), ...PEERS };

/** Prints the table `name`, and our speed over msgpackr's against `targets.read` and `.write`. */
export async function compareCodecs(name, title, documents, targets, rounds) {
  const ms = {};
  for (const job of ["read", "write"]) {
    const jobs = Object.entries(CODECS).map(([name, codec]) => {
      const inputs = job === "read" ? documents.map((each) => codec.write(each)) : documents;
      return [name, () => inputs.forEach((input) => codec[job](input))];
    });
    ms[job] = await cpuMedians(Object.fromEntries(jobs), rounds);
  }
  const columns = ["read", "write"].flatMap((job) => DIALECTS.map((dialect) => [job, dialect]));
  const row = (label, cell) => [label, ...columns.map((column) => cell(...column))];
  await table(name, [
    row(title, (job, dialect) => `${job} ${dialect}`),
    row("Our time", (job, dialect) => `${ms[job][dialect].toFixed(0)} ms`),
    ...Object.keys(PEERS).map((peer) =>
      row(peer, (job, dialect) => times(ms[job][peer] / ms[job][dialect])),
    ),
  ]);
  for (const [job, dialect] of columns) {
    const ratio = ms[job][RIVAL] / ms[job][dialect];
    report(`${job} ${dialect}, against ${RIVAL}`, ratio, "×", { atLeast: targets[job] });
  }
}
