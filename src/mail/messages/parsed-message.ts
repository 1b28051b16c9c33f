import { quote, TiogaError } from "../../document/error.js";
import type { MailHeaders } from "../headers.js";
import type { MailProblem } from "../problem.js";
import {
  decodeUuencodedFile,
  findUuencodedFiles,
  type UuencodedFile,
} from "./encodings/uuencode.js";
import type { Attachment, Message } from "./message.js";
import type { MimePart } from "./mime-part.js";
import { type SortedParts, sortParts } from "./sort-parts.js";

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
