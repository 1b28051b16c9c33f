import type * as md from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { Meter, tooComplex, watcher, type Extension } from "./meter.js";

/** The parser's time grows with the square of the lines that it sees at once. */
const WINDOW_LINES = 100;

/** Levels of the syntax tree. A list takes two. */
const MAX_NESTING = 120;

const FREE_ADDRESS_CHARACTERS = 32_000_000;
const ADDRESS_CHARACTERS_PER_CHARACTER = 16;

const SYNTAX = gfm();
// The transform would make links of addresses that were escaped, and it recurses without a bound.
const TREE = gfmFromMarkdown().map((extension) => ({ ...extension, transforms: [] }));

export interface ParsedMarkdown {
  /** They nest to a bounded depth. Of their positions, only `start.offset` is right. */
  blocks: md.RootContent[];
  definitions: Map<string, md.Definition>;
  footnotes: Set<string>;
  /** How many links and images use each definition. */
  uses: Map<string, number>;
}

/** `text` has LF line ends. */
export function parseMarkdown(text: string, windowLines = WINDOW_LINES): ParsedMarkdown {
  const parsed = parseInWindows(text, windowLines, {});
  if (parsed.definitions.size + parsed.footnotes.size === 0) return parsed;
  // `[name]` is a link only if it is defined somewhere, which we now know.
  const linked = parseInWindows(text, windowLines, knowing(parsed));
  checkReferences(linked, text.length);
  return linked;
}

/** A document holds an address once for each use. */
function checkReferences({ definitions, uses }: ParsedMarkdown, textLength: number): void {
  let room = FREE_ADDRESS_CHARACTERS + ADDRESS_CHARACTERS_PER_CHARACTER * textLength;
  for (const [identifier, count] of uses) {
    const { url, title, position } = definitions.get(identifier)!;
    room -= count * (url.length + (title?.length ?? 0));
    if (room < 0) throw tooComplex("too many uses of a long address", position!.start.offset);
  }
}

/**
 * Parses some lines at a time. A window's last block, or its last item, may be cut short, so the
 * next window starts there. A window that holds just one grows.
 */
function parseInWindows(text: string, windowLines: number, known: Extension): ParsedMarkdown {
  const parsed: ParsedMarkdown = {
    blocks: [],
    definitions: new Map(),
    footnotes: new Set(),
    uses: new Map(),
  };
  const frontMatter = frontMatterOf(text);
  if (frontMatter) parsed.blocks.push({ type: "yaml", value: frontMatter });
  const meter = new Meter(text);
  let openList: md.List | undefined;
  for (
    let from = frontMatter ? frontMatter.length + 1 : 0, lines = windowLines;
    from < text.length;
  ) {
    const to = afterLines(text, from, lines);
    const blocks = fromMarkdown(text.slice(from, to), {
      extensions: [SYNTAX, known, meter.extension(from)],
      mdastExtensions: TREE,
    }).children;
    const cut = to === text.length ? undefined : removeLast(blocks);
    if (to < text.length && cut === undefined) {
      lines *= 2;
      continue;
    }
    for (const block of blocks) {
      survey(block, 1, from, parsed);
      if (openList && block === blocks[0] && block.type === "list") extendList(openList, block);
      else parsed.blocks.push(block);
    }
    openList = cut?.type === "listItem" ? (parsed.blocks.at(-1) as md.List) : undefined;
    from = cut ? text.lastIndexOf("\n", from + cut.position!.start.offset!) + 1 : to;
    lines = windowLines;
  }
  return parsed;
}

/** YAML or TOML with its fences, or "". A blank line after the first `---` makes it a rule. */
function frontMatterOf(text: string): string {
  const opening = /^(---|\+\+\+)[ \t]*(?=\n(?:[ \t]*\S|\s*[\w-]+[ \t]*[:=]\s))/.exec(text);
  if (!opening) return "";
  const closing =
    opening[1] === "---" ? /\n(?:---|\.\.\.)[ \t]*(?=\n|$)/ : /\n\+\+\+[ \t]*(?=\n|$)/;
  const found = closing.exec(text);
  return found ? text.slice(0, found.index + found[0].length) : "";
}

function afterLines(text: string, from: number, lines: number): number {
  let to = from;
  while (lines-- > 0 && to < text.length) to = text.indexOf("\n", to) + 1 || text.length;
  return to;
}

/** Takes off and returns the last part that can be parsed afresh, unless it is the only one. */
function removeLast(blocks: md.RootContent[]): md.RootContent | undefined {
  const [before, last] = [blocks.at(-2), blocks.at(-1)];
  if (last?.type === "list" && last.children.length > 1) return last.children.pop();
  if (!before || !last) return undefined;
  // The line after a definition may be its title, or go on as its paragraph would.
  const touches = before.position!.end.line + 1 >= last.position!.start.line;
  if (before.type !== "definition" || last.type === "definition" || !touches) return blocks.pop();
  return blocks.length > 2 ? blocks.splice(-2)[0] : undefined;
}

function extendList(list: md.List, { children, spread }: md.List): void {
  for (const item of children) list.children.push(item);
  list.spread ||= spread;
}

/** Checks the nesting, counts offsets from the text's start and notes what is defined. */
function survey(node: md.RootContent, depth: number, start: number, parsed: ParsedMarkdown): void {
  const offset = (node.position!.start.offset! += start);
  if (depth > MAX_NESTING) throw tooComplex("too deep a nesting", offset);
  if (node.type === "footnoteDefinition") parsed.footnotes.add(node.identifier);
  if (node.type === "definition" && !parsed.definitions.has(node.identifier)) {
    parsed.definitions.set(node.identifier, node);
  }
  if (node.type === "linkReference" || node.type === "imageReference") {
    parsed.uses.set(node.identifier, (parsed.uses.get(node.identifier) ?? 0) + 1);
  }
  if ("children" in node) {
    for (const child of node.children) survey(child, depth + 1, start, parsed);
  }
}

/** Tells each window's parser of the definitions in the other windows. */
function knowing({ definitions, footnotes }: ParsedMarkdown): Extension {
  const defined = nameList(definitions.keys());
  const gfmFootnotes = nameList(footnotes);
  const tell = watcher(({ parser }) => void Object.assign(parser, { defined, gfmFootnotes }));
  return { text: { ["[".charCodeAt(0)]: tell, ["]".charCodeAt(0)]: tell } };
}

/** The parser only asks whether its list includes a name, which a set answers without a search. */
function nameList(identifiers: Iterable<string>): string[] {
  const names = new Set([...identifiers].map((identifier) => identifier.toUpperCase()));
  return Object.assign([], { includes: (name: string) => names.has(name) });
}
