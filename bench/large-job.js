// One job of the suite "large": `JOB PATH DIALECT CONTENT`. Its own process gives its peak memory.
import { createReadStream } from "node:fs";
import { DocumentWriter, openDocument } from "tioga-io";
import { fileSink, fileSource } from "tioga-io/node";

const [job, path, dialect, content] = process.argv.slice(2);

const SECTIONS = 5;
const LEAVES = 1_000_000;
const leafText = (section, leaf) => `${section}/${leaf} `.padEnd(215, "the text of a node ");

const jobs = {
  async write() {
    const writer = new DocumentWriter(await fileSink(path), { dialect });
    for (let section = 0; section < SECTIONS; section++) {
      writer.startNode({ text: `Section ${section}`, format: "head" });
      for (let leaf = 0; leaf < LEAVES; leaf++) {
        const comment = content === "comments" && leaf % 20 > 0;
        writer.addNode({ text: leafText(section, leaf), format: "body", comment });
        await writer.ready;
      }
      writer.endNode();
    }
    return (await writer.close()).fileLength;
  },

  async stream() {
    const file = await openDocument(await fileSource(path));
    let leaves = 0;
    for await (const { node, depth } of file.nodes()) if (depth === 2 && node.text) leaves++;
    await file.close();
    if (leaves !== SECTIONS * LEAVES) throw Error(`Read ${leaves} leaves`);
  },

  async fetch() {
    const source = await fileSource(path);
    let bytesRead = 0;
    const read = (offset, length) => ((bytesRead += length), source.read(offset, length));
    const file = await openDocument({ size: source.size, read });
    if ((await file.nodeAt([3, 654_321])).text !== leafText(3, 654_321)) throw Error("Wrong leaf");
    await source.close();
    return bytesRead;
  },

  async peer() {
    let bytesRead = 0;
    for await (const chunk of createReadStream(path)) bytesRead += chunk.length;
    return bytesRead;
  },
};

const start = performance.now();
const bytes = await jobs[job]();
const seconds = (performance.now() - start) / 1000;
console.log(JSON.stringify({ bytes, seconds, peakMiB: process.resourceUsage().maxRSS / 1024 }));
