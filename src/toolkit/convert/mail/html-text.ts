import { Tokenizer } from "htmlparser2";

const UNSEEN = /^(?:script|style|title)$/;
const PARAGRAPH = /^(?:p|h[1-6]|blockquote|pre|table|[oud]l|hr)$/;
const LINE = /^(?:br|div|tr|li|d[td]|address|center|section|article|header|footer)$/;
const CELL = /^t[dh]$/;
/** What may part two words, from the least to the most. */
const GAPS = ["", " ", "\n", "\n\n"];

/** The words that a reader of some HTML would see, in lines and paragraphs. */
export function textOfHtml(html: string): string {
  const text = new TextOfTags();
  const nameAt = (from: number, to: number): string => html.slice(from, to).toLowerCase();
  const ignore = (): void => {};
  // The parser above this tokenizer takes quadratic time on tags that are never closed.
  const tokenizer = new Tokenizer(
    {},
    {
      ontext: (from, to) => text.add(html.slice(from, to)),
      ontextentity: (codePoint) => text.add(String.fromCodePoint(codePoint)),
      onopentagname: (from, to) => text.passTag(nameAt(from, to), true),
      onclosetag: (from, to) => text.passTag(nameAt(from, to), false),
      onattribdata: ignore,
      onattribend: ignore,
      onattribentity: ignore,
      onattribname: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onopentagend: ignore,
      onprocessinginstruction: ignore,
      onselfclosingtag: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return text.written;
}

class TextOfTags {
  written = "";
  /** An index into `GAPS`: what is owed before the next word. */
  #gap = 0;
  #isUnseen = false;
  #keepsSpaces = false;

  add(text: string): void {
    if (this.#isUnseen) return;
    if (this.#keepsSpaces) return this.#write(text);
    for (const [index, word] of text.split(/[ \t\n\f]+/).entries()) {
      if (index > 0) this.#owe(" ");
      if (word !== "") this.#write(word);
    }
  }

  passTag(name: string, opens: boolean): void {
    this.#isUnseen = opens && UNSEEN.test(name);
    if (name === "pre") this.#keepsSpaces = opens;
    if (PARAGRAPH.test(name) || (name === "br" && GAPS[this.#gap] === "\n")) this.#owe("\n\n");
    else if (LINE.test(name)) this.#owe("\n");
    else if (CELL.test(name)) this.#owe(" ");
  }

  #owe(gap: string): void {
    this.#gap = Math.max(this.#gap, GAPS.indexOf(gap));
  }

  #write(text: string): void {
    this.written += this.written === "" ? text : GAPS[this.#gap] + text;
    this.#gap = 0;
  }
}
