// A file format of one's own on the FileWriter: records in the data, and an index in the control.
// The FileWriter adds checksums, and each page that is read is verified.
import { FileWriter, openDocument } from "tioga-io";
import type { DocumentFile, DocumentInput, PartName, Sink } from "tioga-io";

const KIND = "records/1";

/** The index has an offset for the start of each record, and one for the end of the last. */
const OFFSET_BYTES = 4;

export async function writeRecords(sink: Sink, records: Iterable<Uint8Array>): Promise<void> {
  const writer = new FileWriter(sink);
  const offset = new DataView(new ArrayBuffer(OFFSET_BYTES));
  const noteOffset = (): void => {
    offset.setUint32(0, writer.data.length);
    writer.control.write(new Uint8Array(offset.buffer));
  };
  try {
    noteOffset();
    for (const record of records) {
      writer.data.write(record);
      noteOffset();
      await writer.ready;
    }
    await writer.close({ props: { kind: KIND } });
  } catch (error) {
    await writer.abort(error);
    throw error;
  }
}

export class RecordFile {
  readonly count: number;

  private constructor(private readonly file: DocumentFile) {
    this.count = file.parts.control / OFFSET_BYTES - 1;
  }

  static async open(input: DocumentInput): Promise<RecordFile> {
    const file = await openDocument(input);
    if (file.props?.kind === KIND) return new RecordFile(file);
    await file.close();
    throw new TypeError("This is not a file of records");
  }

  /** Reads a page of the index, and the pages that hold the record. */
  async get(index: number): Promise<Uint8Array> {
    const at = index * OFFSET_BYTES;
    const ends = new DataView(await this.read("control", at, at + 2 * OFFSET_BYTES));
    return new Uint8Array(await this.read("data", ends.getUint32(0), ends.getUint32(OFFSET_BYTES)));
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private async read(part: PartName, from: number, to: number): Promise<ArrayBuffer> {
    const pieces: BlobPart[] = [];
    for await (const piece of this.file.bytes(part, { from, to })) pieces.push(piece.slice());
    return new Blob(pieces).arrayBuffer();
  }
}
