// A message's tree of parts, sorted into a body and attachments.

import { quote, TiogaError } from "../../document/error.js";
import type { MailHeaders } from "../headers.js";
import type { MailProblem } from "../problem.js";
import type { Attachment, Message } from "./message.js";
import { withoutBrackets, type MimePart } from "./mime-part.js";
import {
  decodeUuencodedFile,
  findUuencodedFiles,
  type UuencodedFile,
} from "./transfer-encodings.js";

/** A tree of parts seen as a body and attachments. */
export class ParsedMessage implements Message {
  readonly headers: MailHeaders;
  /** What its mailbox knows, if it came from one. */
  declare offset?: number;
  declare arrival?: Date;
  #sorted?: SortedParts;
  #text?: string | null;
  #html?: string | null;
  #attachments?: Attachment[];
  #problems?: MailProblem[];

  constructor(readonly root: MimePart) {
    this.headers = root.headers;
  }

  get sorted(): SortedParts {
    return (this.#sorted ??= sortParts(this.root));
  }

  get text(): string | null {
    return (this.#text ??= joined(this.sorted.text));
  }

  get html(): string | null {
    return (this.#html ??= joined(this.sorted.html));
  }

  /** The files in `text`. Only mail with no MIME type is searched for them. */
  get uuencodedFiles(): UuencodedFile[] {
    const isMime = this.headers.contentType?.value.includes("/");
    return isMime ? [] : findUuencodedFiles(this.text ?? "");
  }

  get attachments(): Attachment[] {
    return (this.#attachments ??= [
      ...this.sorted.attached.map(attachmentOf),
      ...this.uuencodedFiles.map((file) => uuencodedAttachment(file, this.root)),
    ]);
  }

  get problems(): MailProblem[] {
    if (this.#problems) return this.#problems;
    // A fault in an encoding comes to light only in decoding.
    void [this.text, this.html, this.attachments.map(({ content }) => content)];
    const problems: MailProblem[] = [];
    addProblems(this.root, this.headers.bodyOffset - this.root.bodyFrom, problems);
    return (this.#problems = problems);
  }
}

export function asParsed(message: Message): ParsedMessage {
  if (message instanceof ParsedMessage) return message;
  const text = `A message must be one that parseMessage returned, not ${quote(message)}`;
  throw new TiogaError("BAD_ARGUMENT", text);
}

function joined(parts: MimePart[]): string | null {
  return parts.length === 0 ? null : parts.map(({ text }) => text).join("\n");
}

function attachmentOf(part: MimePart): Attachment {
  const { filename, type, contentId, disposition } = part;
  return {
    filename,
    type,
    contentId,
    inline: disposition.value === "inline" || (disposition.value === "" && contentId !== null),
    get content() {
      return part.content;
    },
    part,
  };
}

function uuencodedAttachment(file: UuencodedFile, part: MimePart): Attachment {
  return {
    filename: file.name || null,
    type: "application/octet-stream",
    contentId: null,
    inline: false,
    content: decodeUuencodedFile(file, part.report),
    part,
  };
}

/** `shift` turns a part's `bodyFrom` into a place in the message. */
function addProblems(part: MimePart, shift: number, problems: MailProblem[]): void {
  const bodyOffset = part.bodyFrom + shift;
  const headerOffset = bodyOffset - part.headers.bodyOffset;
  for (const problem of part.headers.problems) {
    problems.push({ ...problem, offset: headerOffset + (problem.offset ?? 0) });
  }
  for (const fault of part.faults) problems.push({ ...fault, offset: bodyOffset });
  for (const each of part.parts) addProblems(each, shift, problems);
}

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
function sortParts(root: MimePart): SortedParts {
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
