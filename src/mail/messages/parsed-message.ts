// A message's tree of parts, sorted into a body and attachments.

import { quote, TiogaError } from "../../document/error.js";
import type { MailHeaders } from "../headers.js";
import type { MailProblem } from "../problem.js";
import { readDeliveryStatus, type DeliveryStatus } from "./delivery-status.js";
import { joinHtml } from "./html.js";
import type { Attachment, Message, MessageJson } from "./message.js";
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
  #deliveryStatus?: DeliveryStatus | null;

  constructor(readonly root: MimePart) {
    this.headers = root.headers;
  }

  get sorted(): SortedParts {
    return (this.#sorted ??= sortParts(this.root));
  }

  get text(): string | null {
    const { text } = this.sorted;
    return text.length > 0 ? (this.#text ??= text.map((part) => part.asText).join("\n")) : null;
  }

  get html(): string | null {
    const { html, hasHtml } = this.sorted;
    return hasHtml && html.length > 0
      ? (this.#html ??= joinHtml(html.map((part) => part.asHtml)))
      : null;
  }

  /** The files in `text`. Only mail with no MIME type is searched for them. */
  get uuencodedFiles(): UuencodedFile[] {
    const isMime = this.headers.contentType?.value.includes("/");
    return isMime ? [] : findUuencodedFiles(this.text ?? "");
  }

  get attachments(): Attachment[] {
    if (this.#attachments) return this.#attachments;
    const all = this.sorted.attached.map(attachmentOf);
    for (const file of this.uuencodedFiles) all.push(uuencodedAttachment(file, this.root));
    return (this.#attachments = all);
  }

  get problems(): MailProblem[] {
    if (this.#problems) return this.#problems;
    // A fault in an encoding comes to light only in decoding.
    void [this.text, this.html, this.attachments.map(({ content }) => content)];
    const problems: MailProblem[] = [];
    addProblems(this.root, this.headers.bodyOffset - this.root.bodyFrom, problems);
    return (this.#problems = problems);
  }

  get deliveryStatus(): DeliveryStatus | null {
    return (this.#deliveryStatus ??= readDeliveryStatus(this.root));
  }

  /** In bytes, with the header. */
  get size(): number {
    return this.headers.bodyOffset + this.root.body.length;
  }

  toJSON(): MessageJson {
    const { headers, text, html, problems, deliveryStatus } = this;
    const attachments = this.attachments.map(({ filename, type, content }) => ({
      filename,
      type,
      size: content.length,
    }));
    const json = { headers: headers.toJSON(), text, html, attachments, problems };
    return deliveryStatus ? { ...json, deliveryStatus } : json;
  }
}

export function asParsed(message: Message): ParsedMessage {
  if (message instanceof ParsedMessage) return message;
  const text = `A message must be one that parseMessage returned, not ${quote(message)}`;
  throw new TiogaError("BAD_ARGUMENT", text);
}

function attachmentOf(part: MimePart): Attachment {
  const { filename, type, contentId, disposition } = part;
  const inline = disposition.value === "inline" || (disposition.value === "" && contentId !== null);
  const described = { filename, type, contentId, inline, part };
  return Object.defineProperty(described, "content", CONTENT) as Attachment & typeof described;
}

function uuencodedAttachment(file: UuencodedFile, part: MimePart): Attachment {
  const type = "application/octet-stream";
  const content = decodeUuencodedFile(file, part.report);
  return { filename: file.name || null, type, contentId: null, inline: false, content, part };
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

/** A message's leaves. `text` and `html` each hold the whole body, so a part may be in both. */
export interface SortedParts {
  text: MimePart[];
  html: MimePart[];
  attached: MimePart[];
  hasHtml: boolean;
}

type Version = "text" | "html";

/** One getter for all attachments. A getter in each literal would make each a slow object. */
const CONTENT = {
  enumerable: true,
  get(this: Attachment): Uint8Array {
    return this.part.content;
  },
};
const ALTERNATIVE = "multipart/alternative";
const VERSIONS = new Map<string, Version>([
  ["text/plain", "text"],
  ["text/html", "html"],
]);

/** Tells the body from the attachments, as RFC 8621 does in section 4.1.4. */
function sortParts(root: MimePart): SortedParts {
  const sorted: SortedParts = { text: [], html: [], attached: [], hasHtml: false };

  // Inside an alternative, the first text of a branch says which version that branch is.
  function sort(parts: MimePart[], parent?: MimePart, branch?: Version | "undecided"): void {
    const first = parent ? leadingPart(parent) : root;
    for (const part of parts) {
      if (part.type.startsWith("multipart/")) {
        if (part.type === ALTERNATIVE && !branch) sortAlternative(part);
        else sort(part.parts, part, branch);
        continue;
      }
      const version = versionOf(part, parent, part === first);
      if (version && branch === "undecided" && parent?.type !== ALTERNATIVE) branch = version;
      if (!version || (branch && branch !== "undecided" && branch !== version)) {
        sorted.attached.push(part);
        continue;
      }
      sorted.hasHtml ||= version === "html";
      if (!branch || version === "text") sorted.text.push(part);
      if (!branch || version === "html") sorted.html.push(part);
    }
  }

  /** Where one version is missing or blank, the other takes its place. */
  function sortAlternative(alternative: MimePart): void {
    const [textFrom, htmlFrom] = [sorted.text.length, sorted.html.length];
    sort(alternative.parts, alternative, "undecided");
    const [text, html] = [sorted.text.splice(textFrom), sorted.html.splice(htmlFrom)];
    const saysNothing = (parts: MimePart[]): boolean =>
      parts.every((part) => !/\S/.test(part.text));
    for (const part of saysNothing(text) && html.length > 0 ? html : text) sorted.text.push(part);
    for (const part of saysNothing(html) && !saysNothing(text) ? text : html) {
      sorted.html.push(part);
    }
  }

  sort([root]);
  return sorted;
}

/** Which version of the body a leaf is, if it is no attachment. */
function versionOf(
  part: MimePart,
  parent: MimePart | undefined,
  isFirst: boolean,
): Version | undefined {
  if (!part.type.startsWith("text/") || part.disposition.value === "attachment") return undefined;
  const isAlternative = parent?.type === ALTERNATIVE;
  const version = VERSIONS.get(part.type);
  if (version) {
    if (isFirst || isAlternative) return version;
    return parent?.type !== "multipart/related" && part.filename === null ? version : undefined;
  }
  // Other text, such as text/enriched, is the body where it stands first and nothing else can be.
  const hasRival =
    isAlternative && parent.parts.some((each) => VERSIONS.has(each.type) || each.parts.length > 0);
  return isFirst && !hasRival && part.filename === null ? "text" : undefined;
}

/** The first part, unless a multipart/related names another (RFC 2387). */
function leadingPart(multipart: MimePart): MimePart {
  const start = withoutBrackets(multipart.parameter("start") ?? "");
  const named = start ? multipart.parts.find(({ contentId }) => contentId === start) : undefined;
  return named ?? multipart.parts[0];
}
