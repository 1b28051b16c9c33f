// Whole documents to and from bytes, against general codecs given the same trees.
import { Decoder, Encoder } from "@msgpack/msgpack";
import { Packr } from "msgpackr";
import { readDocument, walk, writeDocument } from "../../dist/index.js";
import { medians, report } from "../measure.js";
import { corpusBytes, generatedOutline } from "../inputs.js";

const real = corpusBytes();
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
  "JSON as a string": {
    write: (document) => JSON.stringify(document),
    read: (text) => JSON.parse(text),
  },
  // What a file takes, and what every other codec here does.
  "JSON as UTF-8 bytes": {
    write: (document) => Buffer.from(JSON.stringify(document)),
    read: (bytes) => JSON.parse(bytes.toString()),
  },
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
  "JSON as a string": { read: 4, write: 2.5 },
  "JSON as UTF-8 bytes": { read: 4, write: 2.5 },
  "@msgpack/msgpack": { read: 3, write: 2 },
  "msgpackr with records": { read: 1.2, write: 1 },
};

async function compare(documents, hasTargets) {
  for (const job of ["read", "write"]) {
    const jobs = Object.entries(codecs).map(([name, codec]) => {
      const inputs = job === "read" ? documents.map((each) => codec.write(each)) : documents;
      return [name, () => inputs.forEach((input) => codec[job](input))];
    });
    const times = await medians(Object.fromEntries(jobs), { rounds: 7, time: 200 });
    for (const [name, time] of Object.entries(times)) report(`${job}, ${name}`, time, "ms");
    for (const dialect of ["classic", "tioga2"]) {
      for (const [peer, targets] of Object.entries(TARGETS)) {
        const target = hasTargets ? { atLeast: targets[job] } : {};
        report(`${job} ${dialect}, against ${peer}`, times[peer] / times[dialect], "×", target);
      }
    }
  }
}

await compare(documents, true);

// A tree this large outlives the young generation, so every reader waits for the collector.
const large = structuredClone({ root: generatedOutline(16_000) });
console.log(`\n  One generated document of ${[...walk(large.root)].length} nodes`);
await compare([large], false);
