// GitHub's Markdown: what its marks stand for, and the rules that markdown-it lacks for its
// mathematics, alerts, task boxes and `~one tilde~`.

import type { MarkdownIt, StateBlock, StateCore, StateInline } from "markdown-it";

/** Markdown's own marks, with the look that each becomes and those that become it. */
export const DELIMITED = [
  { tag: "em", mark: "*", look: "i", looks: /[ice]/ },
  { tag: "strong", mark: "**", look: "b", looks: /[ban]/ },
  { tag: "s", mark: "~~", look: "y", looks: /y/ },
] as const;

/** Looks that only HTML has, by the name of the element. */
export const TAGGED = new Map([
  ["ins", "z"],
  ["sub", "d"],
  ["sup", "u"],
]);

export const CODE_LOOK = "f";

/**
 * `$$x$$`, ``$`x`$`` or `$x$`. The marks of the last must touch the formula and no word, which
 * spares "$5 or $6" and "$HOME/$USER".
 */
export const MATH =
  /\$\$[^$`]+\$\$|\$`[^`]+`\$|(?<![A-Za-z\d])\$(?!\s)(?:[^$`\\]|\\.){1,2000}(?<!\s)\$(?![A-Za-z\d])/;

const MATH_HERE = new RegExp(MATH, "y");
const FOOTNOTE_HERE = /\[\^([^\s[\]]+)\]/y;
/** For a delimiter. The parser's own rule takes the tilde's code to mean two of them. */
const ONE_TILDE = -"~".charCodeAt(0);

/** What may open the first paragraph of a container. It goes in the `info` of its `inline` token. */
const OPENINGS = new Map([
  ["blockquote_open", /^\[!\w+\](?=[ \t]*(?:\n|$))/],
  ["list_item_open", /^\[[ xX]\](?=[ \t\n])/],
]);

/** A plugin, to follow markdown-it-footnote. */
export function githubSyntax({ block, core, inline, linkify }: MarkdownIt): void {
  block.ruler.after("fence", "math", mathBlock, { alt: ["paragraph", "blockquote"] });
  core.ruler.before("inline", "openings", takeOpenings);
  inline.ruler.before("emphasis", "math", inlineMath);
  inline.ruler.after("strikethrough", "tilde", oneTilde);
  inline.ruler2.after("balance_pairs", "tilde", mergeTildes);

  // Definitions stay where they are, used or not, and a label's case does not count.
  core.ruler.disable("footnote_tail");
  inline.ruler.disable(["footnote_inline", "footnote_ref"]);
  inline.ruler.before("link", "footnote", footnoteReference);

  // This rule is slow, and would link more than GitHub does.
  core.ruler.disable("linkify");
  linkify.add("ftp:", null).add("mailto:", null).add("//", null);
}

/** From a line that starts with `$$` to the next that has one, if it ends there. */
function mathBlock(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const startOf = (line: number): number => state.bMarks[line] + state.tShift[line];
  const textOf = (line: number): string =>
    state.src.slice(startOf(line), state.eMarks[line]).trim();
  if (!state.src.startsWith("$$", startOf(first))) return false;
  const opening = textOf(first);
  if (opening.includes("$$", 2) || state.sCount[first] - state.blkIndent >= 4) return false;
  let last = first + 1;
  for (; last < end; last++) {
    const isOver = state.isEmpty(last) ? opening !== "$$" : state.sCount[last] < state.blkIndent;
    if (isOver) return false;
    if (textOf(last).includes("$$")) break;
  }
  if (last === end || !textOf(last).endsWith("$$")) return false;
  if (silent) return true;
  state.line = last + 1;
  const token = state.push("math_block", "", 0);
  token.content = state.getLines(first, state.line, state.sCount[first], false);
  token.map = [first, state.line];
  return true;
}

function takeOpenings({ tokens, env }: StateCore): void {
  const labels = new Set<string>();
  tokens.forEach(({ type, meta }, at) => {
    if (type === "footnote_reference_open") labels.add(String(meta!.label).toLowerCase());
    const pattern = tokens[at + 1]?.type === "paragraph_open" && OPENINGS.get(type);
    if (!pattern) return;
    const text = tokens[at + 2];
    text.info = pattern.exec(text.content)?.[0] ?? "";
    text.content = text.content.slice(text.info.length).replace(/^[ \t\n]+/, "");
  });
  env.footnoteLabels = labels;
}

function inlineMath(state: StateInline, silent: boolean): boolean {
  const math = state.src[state.pos] === "$" && matchHere(MATH_HERE, state)?.[0];
  // In `[$](a) and [$](b)` the links count.
  return !!math && !/^[^[]*\][([]/.test(math) && take(state, silent, "math", math);
}

function footnoteReference(state: StateInline, silent: boolean): boolean {
  const found = state.src[state.pos] === "[" && matchHere(FOOTNOTE_HERE, state);
  const labels = state.env.footnoteLabels as Set<string>;
  return !!found && labels.has(found[1].toLowerCase()) && take(state, silent, "footnote", found[0]);
}

function matchHere(pattern: RegExp, { src, pos, posMax }: StateInline): RegExpExecArray | null {
  pattern.lastIndex = pos;
  const found = pattern.exec(src);
  return pattern.lastIndex <= posMax ? found : null;
}

function take(state: StateInline, silent: boolean, type: string, content: string): true {
  if (!silent) state.push(type, "", 0).content = content;
  state.pos += content.length;
  return true;
}

function oneTilde(state: StateInline, silent: boolean): boolean {
  if (silent || state.src[state.pos] !== "~") return false;
  const { can_open: open, can_close: close } = state.scanDelims(state.pos, true);
  take(state, silent, "text", "~");
  const token = state.tokens.length - 1;
  state.delimiters.push({ marker: ONE_TILDE, token, end: -1, open, close });
  return true;
}

/** Once they are paired with each other, the parser's own rule may strike out between them. */
function mergeTildes({ tokens_meta: links, delimiters: outer }: StateInline): void {
  for (const delimiter of [...outer, ...links.flatMap((link) => link?.delimiters ?? [])]) {
    if (delimiter.marker === ONE_TILDE) delimiter.marker = -ONE_TILDE;
  }
}
