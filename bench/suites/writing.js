// The other ways to write a document, each against the plainest way to do the same work.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { documentStream, walk, writeDocument, writeNodes } from "tioga-io";
import { fileSink, saveDocument } from "tioga-io/node";
import { medians, report } from "../measure.js";
import { figure, times } from "../table.js";

const folder = fs.mkdtempSync(join(tmpdir(), "tioga-bench-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));

/** Sections of nine paragraphs, one in three of which has a bold run. */
function outline(nodes) {
  const paragraph = (index) => {
    const text = `${index} `.padEnd(60 + ((index * 37) % 120), "the text of a node ");
    const runs = [
      { length: 10, looks: "b" },
      { length: text.length - 10, looks: "" },
    ];
    return index % 3 === 0 ? { text, format: "body", runs } : { text, format: "body" };
  };
  const section = (_, index) => ({
    text: `Section ${index}`,
    format: "head",
    children: Array.from({ length: 9 }, (_, at) => paragraph(9 * index + at)),
  });
  // By way of JSON, so that the strings are flat, as those of a real document are.
  return JSON.parse(
    JSON.stringify({ text: "", children: Array.from({ length: nodes / 10 }, section) }),
  );
}

async function readAll(stream) {
  const reader = stream.getReader();
  while (!(await reader.read()).done);
}

for (const nodes of [200, 2000, 100_000]) {
  const root = outline(nodes);
  const ms = await medians({
    whole: () => writeDocument({ root }),
    stream: () => readAll(documentStream(walk(root))),
    // What no documentStream can avoid: the walk, the encoding, and a stream of one chunk.
    least() {
      for (const entry of walk(root)) void entry;
      const pull = (output) => (output.enqueue(writeDocument({ root })), output.close());
      return readAll(new ReadableStream({ pull }, { highWaterMark: 0 }));
    },
  });
  const speed = ms.whole / ms.stream;
  report(`documentStream of ${nodes} nodes, against writeDocument`, speed, "×", { atLeast: 0.75 });
  report("  the most that a walk and a web stream allow", ms.whole / ms.least, "×");
  if (nodes === 100_000) figure("document-stream", times(speed));
}

const root = outline(200);
let count = 0;
const paths = { replaced: () => join(folder, "out"), new: () => join(folder, `${count++}`) };
for (const [kind, nextPath] of Object.entries(paths)) {
  const ms = await medians({
    async plain() {
      const path = nextPath();
      await fs.promises.writeFile(`${path}.tmp`, writeDocument({ root }));
      await fs.promises.rename(`${path}.tmp`, path);
    },
    sink: async () => writeNodes(await fileSink(nextPath(), { fsync: false }), walk(root)),
    save: async () => saveDocument(nextPath(), { root }, { fsync: false }),
  });
  const speed = ms.plain / ms.sink;
  report(`A small ${kind} file by fileSink, against writeFile and rename`, speed, "×", {
    atLeast: 0.6,
  });
  report("  by saveDocument", ms.plain / ms.save, "×");
  figure(`small-${kind}-file`, times(speed));
}
