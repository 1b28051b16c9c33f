// Writes one document to a file, a stream and a rope, reads it back and shows it.

import { deepStrictEqual } from "node:assert";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { buffer } from "node:stream/consumers";
import { DocumentWriter, readDocument, ropeSink, streamSink } from "tioga-io";
import { toText } from "tioga-io/convert";
import { fileSink } from "tioga-io/node";
import { sampleDocument } from "./sample-document.js";

async function writeSample(sink) {
  const { children, ...root } = sampleDocument.root;
  const writer = new DocumentWriter(sink, { root });
  for (const child of children) {
    writer.addNode(child);
    await writer.ready;
  }
  await writer.close({ props: { writtenBy: "the tioga-io demo" } });
}

async function throughFile() {
  const folder = await mkdtemp(join(tmpdir(), "tioga-demo-"));
  try {
    const path = join(folder, "Pendulum.tioga2");
    await writeSample(await fileSink(path));
    return await readFile(path);
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function throughStream() {
  const stream = new PassThrough();
  const received = buffer(stream);
  await writeSample(streamSink(stream, { close: true }));
  return received;
}

async function throughRope() {
  const sink = ropeSink();
  await writeSample(sink);
  return Buffer.from(sink.rope.toBytes());
}

const copies = {
  file: await throughFile(),
  stream: await throughStream(),
  rope: await throughRope(),
};
for (const [name, bytes] of Object.entries(copies)) {
  deepStrictEqual(bytes, copies.file);
  deepStrictEqual(readDocument(bytes).root, sampleDocument.root);
  console.log(`Wrote ${bytes.length} bytes to a ${name}, and read the same document back.`);
}
console.log(`\n${toText(readDocument(copies.file), { width: 80 })}`);
