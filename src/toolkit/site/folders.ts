// A site's pages, grouped by the folders that hold them.

import { compareNames, counted } from "../display/wording.js";
import { baseName, folderOf, foldersAbove } from "./page-names.js";
import type { Page } from "./site.js";

/** A folder that holds a page, at any depth. Its lists are in order of name. */
export interface Folder {
  /** Ends in `/`, or is empty for the top. */
  path: string;
  folders: Folder[];
  documents: Page[];
  mail: Page[];
  code: Page[];
  /** With those in its folders. Mail is counted in messages. */
  totals: { documents: number; mail: number; code: number };
}

/** The top comes first, even when it is empty. */
export function foldersOf(pages: readonly Page[]): Folder[] {
  const folders = new Map<string, Folder>();
  const folderAt = (path: string): Folder => {
    if (folders.has(path)) return folders.get(path)!;
    const folder = {
      path,
      folders: [],
      documents: [],
      mail: [],
      code: [],
      totals: { documents: 0, mail: 0, code: 0 },
    };
    if (path !== "") folderAt(folderOf(path)).folders.push(folder);
    folders.set(path, folder);
    return folder;
  };
  folderAt("");
  for (const page of pages.toSorted((a, b) => compareNames(a.file, b.file))) {
    const { isSource, messages } = page.facts;
    const kind = messages !== undefined ? "mail" : isSource ? "code" : "documents";
    folderAt(folderOf(page.file))[kind].push(page);
    for (const path of foldersAbove(page.file)) folderAt(path).totals[kind] += messages ?? 1;
  }
  return [...folders.values()];
}

/** The page that speaks for a folder: by custom `Rope/RopeDoc.tioga`, or else its only document. */
export function principalOf({ path, documents, code }: Folder): Page | undefined {
  const name = baseName(path.slice(0, -1)).toLowerCase();
  const stems = [`${name}doc`, name, "readme"];
  const isNamesake = ({ file }: Page): boolean =>
    stems.includes(
      baseName(file)
        .toLowerCase()
        .replace(/[.!].*/s, ""),
    );
  return (
    [...documents, ...code].find(isNamesake) ?? (documents.length === 1 ? documents[0] : undefined)
  );
}

/** Such as "3 documents, 1 source file". */
export function totalsOf({ totals: { documents, mail, code } }: Folder): string {
  const counts = [
    documents && counted(documents, "document"),
    mail && counted(mail, "message"),
    code && counted(code, "source file"),
  ];
  return counts.filter(Boolean).join(", ");
}
