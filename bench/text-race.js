// One workload in tioga2 against msgpackr. It runs as it is in Node, and bundled in a browser.
import { Packr } from "msgpackr";
import { readDocument, writeDocument } from "tioga-io";
import { elapsedMedians } from "./measure.js";

const packr = new Packr({ useRecords: true });
/** The first workload also waits for the compiler. */
let warmUpMs = 1500;

/** Our speed over msgpackr's, for reading and for writing. */
export async function race(json) {
  const documents = JSON.parse(json);
  const files = documents.map((document) => writeDocument(document));
  const packed = documents.map((document) => packr.pack(document));
  const ratio = async (jobs) => {
    const ms = await elapsedMedians(jobs, 15, warmUpMs);
    return ms.theirs / ms.ours;
  };
  const write = await ratio({
    ours: () => documents.forEach((document) => writeDocument(document)),
    theirs: () => documents.forEach((document) => packr.pack(document)),
  });
  const read = await ratio({
    ours: () => files.forEach((file) => readDocument(file)),
    theirs: () => packed.forEach((bytes) => packr.unpack(bytes)),
  });
  warmUpMs = 100;
  return [read, write];
}
