import type { ByteSource } from "../byte-source.js";
import { holdsDocument, kindOfSource } from "../file-kind.js";

export async function endsWithTrailer(source: ByteSource): Promise<boolean> {
  return holdsDocument(await kindOfSource(source));
}
