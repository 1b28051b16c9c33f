// A message's tree of parts, sorted into a body and attachments.

import { refusal } from "../../document/error.js";
import type { MailHeaders } from "../headers.js";
import type { MailProblem } from "../problem.js";
import { readDeliveryStatus, type DeliveryStatus } from "./delivery-status.js";
import { joinHtml } from "./html.js";
import type { Attachment, Message, MessageJson } from "./message.js";
import { BINARY, withoutBrackets, type MimePart } from "./mime-part.js";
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
  #text?: string;
  #html?: string;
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
    if (!hasHtml || html.length === 0) return null;
    return (this.#html ??= joinHtml(html.map((part) => part.asHtml)));
  }

  /** The files in `text`. Only mail with no MIME type is searched for them. */
  get uuencodedFiles(): UuencodedFile[] {
    const isMime = this.headers.contentType?.value.includes("/");
    return isMime ? [] : findUuencodedFiles(this.text ?? "");
  }

  get attachments(): Attachment[] {
    if (this.#attachments) return this.#attachments;
    const all = this.sorted.attached.map(attachmentOf);
    for (const file of this.uuencodedFiles) {
      const [filename, content] = [file.name || null, decodeUuencodedFile(file, this.root.report)];
      all.push({
        filename,
        type: BINARY,
        contentId: null,
        inline: false,
        content,
        part: this.root,
      });
    }
    return (this.#attachments = all);
  }

  get problems(): MailProblem[] {
    if (this.#problems) return this.#problems;
    // A fault in an encoding comes to light only in decoding.
    void [this.text, this.html, this.attachments.map(({ content }) => content)];
    return (this.#problems = problemsOf(this.root, this.headers.bodyOffset - this.root.bodyFrom));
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
    const attachments = this.attachments.map(({ filename, type, content }) => {
      return { filename, type, size: content.length };
    });
    const json = { headers: headers.toJSON(), text, html, attachments, problems };
    return deliveryStatus ? { ...json, deliveryStatus } : json;
  }
}

export function asParsed(message: Message): ParsedMessage {
  if (message instanceof ParsedMessage) return message;
  throw refusal("A message must be one that parseMessage returned", message);
}

function attachmentOf(part: MimePart): Attachment {
  const { filename, type, contentId, disposition } = part;
  const inline = disposition.value === "inline" || (disposition.value === "" && contentId !== null);
  const described = { filename, type, contentId, inline, part };
  return Object.defineProperty(described, "content", CONTENT) as Attachment & typeof described;
}

/** `shift` turns a part's `bodyFrom` into a place in the message. */
function problemsOf({ headers, bodyFrom, faults, parts }: MimePart, shift: number): MailProblem[] {
  const headerFrom = bodyFrom + shift - headers.bodyOffset;
  return [
    ...headers.problems.map((each) => ({ ...each, offset: headerFrom + (each.offset ?? 0) })),
    ...faults.map((each) => ({ ...each, offset: bodyFrom + shift })),
    ...parts.flatMap((part) => problemsOf(part, shift)),
  ];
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
const isPlainOrHtml = ({ type }: MimePart): boolean =>
  type === "text/plain" || type === "text/html";

/** Tells the body from the attachments, as RFC 8621 does in section 4.1.4. */
function sortParts(root: MimePart): SortedParts {
  const sorted: SortedParts = { text: [], html: [], attached: [], hasHtml: false };

  // Inside an alternative, the first text of a branch says which version that branch is.
  function sort(parts: MimePart[], parent?: MimePart, branch?: Version | "undecided"): void {
    // A multipart/related may name another part as its first (RFC 2387).
    const named = parent?.parameter("start");
    const start = named && withoutBrackets(named);
    const first = (start && parts.find(({ contentId }) => contentId === start)) || parts[0];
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
    const hasWords = (parts: MimePart[]): boolean => parts.some((part) => /\S/.test(part.text));
    const hasText = hasWords(text);
    for (const part of hasText || html.length === 0 ? text : html) sorted.text.push(part);
    for (const part of hasText && !hasWords(html) ? text : html) sorted.html.push(part);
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
  const isUnnamed = part.filename === null;
  if (isPlainOrHtml(part)) {
    const isBody = isFirst || isAlternative || (parent?.type !== "multipart/related" && isUnnamed);
    return isBody ? (part.type === "text/html" ? "html" : "text") : undefined;
  }
  // Other text, such as text/enriched, is the body where it stands first and nothing else can be.
  const isRival = (other: MimePart): boolean => isPlainOrHtml(other) || other.parts.length > 0;
  return isFirst && isUnnamed && !(isAlternative && parent.parts.some(isRival))
    ? "text"
    : undefined;
}
