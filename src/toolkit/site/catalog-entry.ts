import type { Summary } from "../display/summary.js";
import { baseName } from "./page-names.js";

/** One document in the index page and in `tioga catalog`. */
export interface CatalogEntry extends Summary {
  file: string;
}

/** A document with no title goes by its file's name. */
export function catalogEntry(file: string, summary: Summary): CatalogEntry {
  return { file, ...summary, title: summary.title || baseName(file) };
}
