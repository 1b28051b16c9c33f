// Our two dialects and their peers, each from a document to bytes and back.
import { createRequire } from "node:module";
import { isDeepStrictEqual } from "node:util";
import { Decoder, Encoder } from "@msgpack/msgpack";
import { Encoder as Cbor } from "cbor-x";
import { Packr } from "msgpackr";
import { readDocument, walk, writeDocument } from "tioga-io";
import { elapsedMedians, report } from "./measure.js";
import { avroDocument, protobufDocument } from "./schemas.js";
import { table, times } from "./table.js";

export const DIALECTS = ["classic", "tioga2"];

const RIVAL = "msgpackr";
/** How many documents each codec must be seen to carry whole. */
const CHECKED = 200;

const [encoder, decoder] = [new Encoder({ maxDepth: 1000 }), new Decoder()];
const packr = new Packr({ useRecords: true });
// From another copy of the code, since two instances of one would slow each other.
const { Packr: OtherPackr } = createRequire(import.meta.url)("msgpackr");
const sharingPackr = new OtherPackr({ structures: [], maxSharedStructures: 64 });
const cbor = new Cbor({ useRecords: true });
let avroRoom = Buffer.allocUnsafe(1024);

/** `toBuffer` would encode twice whatever is over a kilobyte. */
function writeAvro(document) {
  const end = avroDocument.encode(document, avroRoom);
  if (end >= 0) return Buffer.from(avroRoom.subarray(0, end));
  avroRoom = Buffer.allocUnsafe(2 * (avroRoom.length - end));
  return writeAvro(document);
}

function ours(dialect) {
  const options = { dialect };
  return { write: (document) => writeDocument(document, options), read: readDocument };
}

const CODECS = {
  ...Object.fromEntries(DIALECTS.map((dialect) => [dialect, ours(dialect)])),
  [RIVAL]: {
    write: (document) => packr.pack(document),
    read: (bytes) => packr.unpack(bytes),
  },
  "msgpackr, shared": {
    write: (document) => sharingPackr.pack(document),
    read: (bytes) => sharingPackr.unpack(bytes),
  },
  "cbor-x": {
    write: (document) => cbor.encode(document),
    read: (bytes) => cbor.decode(bytes),
  },
  avsc: {
    write: writeAvro,
    read: (bytes) => avroDocument.fromBuffer(bytes),
  },
  protobufjs: {
    write: (document) => protobufDocument.encode(document).finish(),
    read: (bytes) => protobufDocument.decode(bytes),
  },
  "@msgpack/msgpack": {
    write: (document) => encoder.encode(document),
    read: (bytes) => decoder.decode(bytes),
  },
  JSON: {
    write: (document) => Buffer.from(JSON.stringify(document)),
    read: (bytes) => JSON.parse(bytes.toString()),
  },
};

/** Prints the table `name`, and our speed over msgpackr's against `targets.read` and `.write`. */
export async function compareCodecs(name, title, documents, targets, rounds) {
  const files = eachCodec(({ write }) => documents.map((document) => write(document)));
  checkNothingIsLost(documents, files);
  const reads = eachCodec(({ read }, codec) => calling(read, files[codec]));
  const writes = eachCodec(({ write }) => calling(write, documents));
  // Writing goes first, or it would pay to collect the trees that reading left.
  const ms = {
    write: await elapsedMedians(writes, rounds),
    read: await elapsedMedians(reads, rounds),
  };

  const speedOf = (job, codec) => ms[job][RIVAL] / ms[job][codec];
  const sizeOf = (codec) => files[codec].reduce((sum, file) => sum + file.length, 0);
  await table(name, [
    [title, "read", "write", "MB"],
    ...Object.keys(CODECS).map((codec) => [
      DIALECTS.includes(codec) ? `**${codec}**` : codec,
      times(speedOf("read", codec)),
      times(speedOf("write", codec)),
      (sizeOf(codec) / 1e6).toFixed(1),
    ]),
  ]);
  for (const job of ["read", "write"]) {
    for (const dialect of DIALECTS) {
      const label = `${job} ${dialect} (${ms[job][dialect].toFixed(0)} ms), against ${RIVAL}`;
      report(label, speedOf(job, dialect), "×", { atLeast: targets[job] });
    }
  }
}

function eachCodec(make) {
  return Object.fromEntries(Object.entries(CODECS).map(([name, each]) => [name, make(each, name)]));
}

function calling(job, inputs) {
  return () => inputs.forEach((input) => job(input));
}

function checkNothingIsLost(documents, files) {
  const expected = documents.slice(0, CHECKED).map(contentOf);
  for (const [name, { read }] of Object.entries(CODECS)) {
    const found = files[name].slice(0, CHECKED).map((file) => contentOf(read(file)));
    if (!isDeepStrictEqual(found, expected)) throw Error(`${name} changes what it is given`);
  }
}

/** The same whether a missing field or property is left out, null or empty. Samples a large tree. */
function contentOf({ root }) {
  const properties = (props) =>
    (props ?? []).filter(({ value }) => value !== "").map(({ name, value }) => [name, value]);
  const lines = [];
  for (const { node, depth } of walk(root)) {
    const runs = (node.runs ?? []).map(({ length, looks }) => [length, looks]);
    const charProps = (node.charProps ?? []).map(({ length, props }) => [
      length,
      properties(props),
    ]);
    const fields = [node.text, node.format ?? "", !!node.comment, runs, properties(node.props)];
    if (lines.push(JSON.stringify([depth, ...fields, charProps])) === 10_000) break;
  }
  return lines;
}
