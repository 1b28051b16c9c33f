import { TiogaError } from "../../document/error.js";
import { fromByteStrings } from "../byte-strings.js";
import { type HeaderBlock, type HeaderSettings, readHeaderBlock } from "../header-block.js";
import { MailHeaders } from "../headers.js";
import { type LaurelFlags, SEPARATOR_LOOKAHEAD } from "./separators.js";

/** One message of a mail file. */
export interface MailMessage {
  /** The header. Its offsets count from the message's `offset`. */
  headers: MailHeaders;
  /** The body as stored, without the blank line that ends a message in an mbox. Yours to keep. */
  body: Uint8Array;
  /** Where the message starts in the file, with its `From ` line or stamp, in bytes. */
  offset: number;
  /** In an mbox, the rest of the `From ` line: usually a sender and a date. */
  envelope?: string;
  /** In a Laurel file, the flags of the message's stamp. */
  laurel?: LaurelFlags;
}

/** Gathers the bytes of one message, given as strings with one character for each. */
export class MessageBuilder {
  readonly offset: number;
  readonly #settings: HeaderSettings;
  readonly #skipBody: boolean;
  readonly #parts: string[] = [];
  #length = 0;
  #block?: HeaderBlock;

  constructor(offset: number, settings: HeaderSettings, skipBody: boolean) {
    this.offset = offset;
    this.#settings = settings;
    this.#skipBody = skipBody;
  }

  add(text: string): void {
    if (this.#block && this.#skipBody) return;
    this.#parts.push(text);
    this.#length += text.length;
    // By now the header is either whole or too large, and a refusal should not wait.
    if (this.#length > this.#settings.limit + SEPARATOR_LOOKAHEAD) this.readHeader();
  }

  readHeader(bytes?: Uint8Array): HeaderBlock {
    try {
      return (this.#block ??= readHeaderBlock(bytes ?? this.#bytes(), this.#settings));
    } catch (error) {
      if (!(error instanceof TiogaError)) throw error;
      throw new TiogaError(error.code, error.message, {
        offset: this.offset + (error.offset ?? 0),
      });
    }
  }

  finish(): MailMessage {
    const bytes = this.#bytes();
    const block = this.readHeader(bytes);
    const body = this.#skipBody
      ? new Uint8Array()
      : new Uint8Array(bytes.subarray(block.bodyOffset));
    return { headers: new MailHeaders(block), body, offset: this.offset };
  }

  #bytes(): Uint8Array {
    return fromByteStrings(this.#parts);
  }
}
