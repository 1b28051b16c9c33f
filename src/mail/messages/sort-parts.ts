import { type MimePart, withoutBrackets } from "./mime-part.js";

/** A message's leaves. */
export interface SortedParts {
  text: MimePart[];
  html: MimePart[];
  attached: MimePart[];
  /** Those of `html` that are in no alternative, so that no plain text says the same. */
  htmlAlone: MimePart[];
}

type Version = "text" | "html";

const VERSIONS = new Map<string, Version>([
  ["text/plain", "text"],
  ["text/html", "html"],
]);

/** Tells the body from the attachments, as RFC 8621 does in section 4.1.4. */
export function sortParts(root: MimePart): SortedParts {
  const sorted: SortedParts = { text: [], html: [], attached: [], htmlAlone: [] };

  // Inside an alternative, the first text of a branch says which version that branch is.
  function sort(parts: MimePart[], parent?: MimePart, branch?: Version | "undecided"): void {
    const first = parent ? leadingPart(parent) : root;
    const isAlternative = parent?.type === "multipart/alternative";
    for (const part of parts) {
      if (part.type.startsWith("multipart/")) {
        const opensBranches = part.type === "multipart/alternative";
        sort(part.parts, part, branch ?? (opensBranches ? "undecided" : undefined));
        continue;
      }
      const mayBeBody =
        part.disposition.value !== "attachment" &&
        (part === first || (parent?.type !== "multipart/related" && part.filename === null));
      const version = mayBeBody ? VERSIONS.get(part.type) : undefined;
      if (version && branch === "undecided" && !isAlternative) branch = version;
      const fits = branch === undefined || branch === "undecided" || branch === version;
      sorted[version && fits ? version : "attached"].push(part);
      if (version === "html" && branch === undefined) sorted.htmlAlone.push(part);
    }
  }

  sort([root]);
  return sorted;
}

/** The first part, unless a multipart/related names another (RFC 2387). */
function leadingPart(multipart: MimePart): MimePart {
  const start = withoutBrackets(multipart.parameter("start") ?? "");
  const named = start ? multipart.parts.find(({ contentId }) => contentId === start) : undefined;
  return named ?? multipart.parts[0];
}
