// markdown-it, set up to read what GitHub reads and to drop nothing.

import MarkdownIt, {
  type StateBlock,
  type StateCore,
  type StateInline,
  type Token,
} from "markdown-it";
import footnotes from "markdown-it-footnote";
import { TiogaError } from "../../../document/error.js";
import { githubSyntax } from "./github-syntax.js";

/** Levels of blocks, where a list takes two, or of marks. */
const MAX_NESTING = 120;

/** Each quote looks at all the unmarked lines after it, which can take quadratic time. */
const FREE_LOOKS_AHEAD = 250_000;

/** What a document keeps of an inline token, as a part of the token's size. */
const KEPT_PER_INLINE = 1 / 4;

// Past its own limit the parser drops text in silence, so ours comes first.
const parser = new MarkdownIt({ html: true, linkify: true, maxNesting: 2 * MAX_NESTING });
parser.use(footnotes as unknown as typeof githubSyntax).use(githubSyntax);
// Addresses are kept as written, and judged by the exporters.
parser.validateLink = () => true;
parser.normalizeLink = parser.normalizeLinkText = (address) => address;
parser.core.ruler.disable(["strip_references", "inline", "text_join"]);
parser.core.ruler.after("block", "keep_source", keepSource);
parser.block.ruler.before("table", "watch", watchBlock, { alt: ["blockquote"] });
parser.inline.ruler.before("link", "watch", watchBracket);
parser.block.State = class extends parser.block.State {
  override push(type: string, tag: string, nesting: Token["nesting"]): Token {
    (this.env as ParsedMarkdown).spend(1);
    return super.push(type, tag, nesting);
  }
};
parser.inline.State = class extends parser.inline.State {
  override push(type: string, tag: string, nesting: Token["nesting"]): Token {
    (this.env as ParsedMarkdown).spend(this.pending ? 2 : 1);
    return super.push(type, tag, nesting);
  }
};

/** One text's parse. It is also the `env` that the parser hands to each rule. */
export class ParsedMarkdown {
  [noteOfTheParser: string | symbol]: unknown;
  /** YAML or TOML with its fences, or "". */
  readonly frontMatter: string;
  /** Of blocks. A definition of a link has its source as its `content`. */
  readonly tokens: Token[];
  /** By line, the offset at which its innermost block or its row starts. */
  readonly starts: number[] = [];
  looksAhead: number;

  /** `text` has LF line ends. `tokensLeft` bounds the memory that the parse and its document take. */
  constructor(
    text: string,
    private tokensLeft = Infinity,
  ) {
    this.frontMatter = frontMatterOf(text);
    this.looksAhead = FREE_LOOKS_AHEAD + 4 * text.length;
    // These take memory though they have no token: a line, a bare address and a comment in HTML.
    for (const [found] of text.matchAll(/\n|@|www\.|<!--/gi)) this.spend(found === "\n" ? 0.5 : 3);
    const blanked = this.frontMatter.replace(/[^\n]/g, " ") + text.slice(this.frontMatter.length);
    this.tokens = parser.parse(blanked, this);
  }

  /** Parses a paragraph, a heading or a cell. Tokens are large, so one is parsed at a time. */
  inlineTokens({ content }: Token): Token[] {
    const [tokens, before]: [Token[], number] = [[], this.tokensLeft];
    parser.inline.parse(content, parser, this, tokens);
    this.tokensLeft = before - KEPT_PER_INLINE * tokens.length;
    return tokens;
  }

  spend(tokens: number): void {
    if ((this.tokensLeft -= tokens) >= 0) return;
    const fault = "has too many blocks and marks to read at once; split it, or raise maxBytes";
    refuse(fault, this.starts.at(-1) ?? 0);
  }
}

/** How much of `text` is the web address that it starts with. */
export function addressLength(text: string): number {
  return parser.linkify.matchAtStart(text)?.lastIndex ?? 0;
}

/** Whether a paragraph that opened with `text` would be read as a block of HTML. */
export function opensHtmlBlock(text: string): boolean {
  if (!text.startsWith("<")) return false;
  return new ParsedMarkdown(text.split("\n", 1)[0]).tokens[0].type === "html_block";
}

/** Text with its backslashes and entities read. */
export const unescapeAll: (text: string) => string = parser.utils.unescapeAll;

export function checkNesting(level: number, offset: number): void {
  if (level >= MAX_NESTING) refuse(`nests more than ${MAX_NESTING} levels deep`, offset);
}

function refuse(fault: string, offset: number): never {
  throw new TiogaError("LIMIT_EXCEEDED", `The Markdown ${fault}`, { offset });
}

/**
 * At each `[` the parser looks ahead for the `]`, which it does in `silent` mode, a level deeper.
 * So many that are still open, as in `[0, 1) [1, 2) …`, are text, and the search ends.
 */
function watchBracket(state: StateInline, silent: boolean): boolean {
  if (!silent || state.level < MAX_NESTING || state.src[state.pos] !== "[") return false;
  state.pos = state.posMax;
  return true;
}

/** A blank line after the first `---` makes it a rule. */
function frontMatterOf(text: string): string {
  const opening = /^(---|\+\+\+)[ \t]*(?=\n(?:[ \t]*\S|\s*[\w-]+[ \t]*[:=]\s))/.exec(text);
  if (!opening) return "";
  const closing =
    opening[1] === "---" ? /\n(?:---|\.\.\.)[ \t]*(?=\n|$)/ : /\n\+\+\+[ \t]*(?=\n|$)/;
  const found = closing.exec(text);
  return found ? text.slice(0, found.index + found[0].length) : "";
}

/** A rule that never matches. It is tried on each block, each row and each unmarked line. */
function watchBlock({ env, bMarks, tShift, level }: StateBlock, line: number): false {
  const notes = env as ParsedMarkdown;
  const offset = (notes.starts[line] = bMarks[line] + tShift[line]);
  if (--notes.looksAhead < 0) refuse("has too many quotes with no blank line after them", offset);
  checkNesting(level, offset);
  return false;
}

/** The parser keeps no text of a definition, and cuts or pads each row to its header's width. */
function keepSource(state: StateCore): void {
  const { starts } = state.env as ParsedMarkdown;
  const sourceOf = ({ map }: Token): string =>
    linesAt(state.src, starts[map![0]], map![1] - map![0]).trim();
  const tokens: Token[] = [];
  let row: Token | undefined;
  for (const token of state.tokens) {
    if (token.type === "reference_definition") {
      token.content = sourceOf(token).replace(/\n[ \t>]*/g, " ");
    } else if (token.type === "tr_open") {
      tokens.push((row = token));
    } else if (token.type === "tr_close") {
      for (const content of cellsOf(sourceOf(row!))) {
        (state.env as ParsedMarkdown).spend(1);
        tokens.push(Object.assign(new state.Token("inline", "", 0), { content }));
      }
      row = undefined;
    }
    if (!row || token.type === "th_open") tokens.push(token);
  }
  state.tokens = tokens;
}

function linesAt(text: string, from: number, count: number): string {
  let to = from - 1;
  while (count-- > 0) to = text.indexOf("\n", to + 1);
  return text.slice(from, to < 0 ? undefined : to);
}

function cellsOf(row: string): string[] {
  const cells = row.split(/(?<!\\)\|/);
  if (cells[0] === "") cells.shift();
  if (cells.at(-1) === "") cells.pop();
  return cells.map((cell) => parser.utils.asciiTrim(cell).replaceAll("\\|", "|"));
}
