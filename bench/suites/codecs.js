// Whole documents to and from bytes, against general codecs given the same trees.
import { Decoder, Encoder } from "@msgpack/msgpack";
import { Packr } from "msgpackr";
import { readDocument, walk, writeDocument } from "../../dist/index.js";
import { medians, report } from "../measure.js";
import { corpusBytes, generatedOutline } from "../trees.js";

const real = process.env.TIOGA_CORPUS === "none" ? undefined : corpusBytes();
const generated = () =>
  Array.from({ length: 200 }, (_, seed) => writeDocument({ root: generatedOutline(20, seed + 1) }));
const roots = (real ?? generated()).map((bytes) => readDocument(bytes).root);

// JSON has no bytes, so every codec gets binary values as base64. Cloning flattens the strings.
let nodes = 0;
for (const root of roots) {
  for (const { node } of walk(root)) {
    nodes++;
    const lists = [node.props ?? [], ...(node.charProps ?? []).map(({ props }) => props)];
    for (const property of lists.flat()) {
      if (typeof property.value === "string") continue;
      property.value = Buffer.from(property.value).toString("base64");
    }
  }
}
const documents = roots.map((root) => structuredClone({ root }));
console.log(`  ${documents.length} ${real ? "real" : "generated"} documents, ${nodes} nodes`);

const [encoder, decoder] = [new Encoder({ maxDepth: 1000 }), new Decoder()];
const packr = new Packr({ useRecords: true });
const ours = (dialect) => ({
  write: (document) => writeDocument(document, { dialect }),
  read: readDocument,
});
const codecs = {
  classic: ours("classic"),
  tioga2: ours("tioga2"),
  // JSON is spared the step between strings and bytes.
  JSON: { write: (document) => JSON.stringify(document), read: (text) => JSON.parse(text) },
  "@msgpack/msgpack": {
    write: (document) => encoder.encode(document),
    read: (bytes) => decoder.decode(bytes),
  },
  "msgpackr with records": {
    write: (document) => packr.pack(document),
    read: (bytes) => packr.unpack(bytes),
  },
};
const TARGETS = {
  read: { JSON: 4, "@msgpack/msgpack": 3, "msgpackr with records": 1.2 },
  write: { JSON: 2.5, "@msgpack/msgpack": 2, "msgpackr with records": 1 },
};

for (const [job, targets] of Object.entries(TARGETS)) {
  const jobs = Object.entries(codecs).map(([name, codec]) => {
    const inputs = job === "read" ? documents.map((document) => codec.write(document)) : documents;
    return [name, () => inputs.forEach((input) => codec[job](input))];
  });
  const times = await medians(Object.fromEntries(jobs), { rounds: 7, time: 200 });
  for (const [name, time] of Object.entries(times)) report(`${job}, ${name}`, time, "ms");
  for (const dialect of ["classic", "tioga2"]) {
    for (const [peer, atLeast] of Object.entries(targets)) {
      report(`${job} ${dialect}, against ${peer}`, times[peer] / times[dialect], "×", { atLeast });
    }
  }
}
