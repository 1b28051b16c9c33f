import type * as md from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { Meter, tooComplex } from "./meter.js";
import { watcher, type Extension } from "./watchers.js";
import { afterLines, cutWindow, extend, type OpenBlock } from "./windows.js";

/** The parser's time grows with the square of what it sees at once, and a cell costs it 10 KB. */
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
 * next window starts there. A window that holds just one grows, unless the block can be resumed.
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
  const meter = new Meter(text.length);
  let open: OpenBlock | undefined;
  for (
    let from = frontMatter ? frontMatter.length + 1 : 0, lines = windowLines;
    from < text.length;
  ) {
    const to = afterLines(text, from, lines);
    const window = (open?.opening ?? "") + text.slice(from, to);
    const start = to - window.length;
    const blocks = fromMarkdown(window, {
      extensions: [SYNTAX, known, ...meter.extensions(window, start)],
      mdastExtensions: TREE,
    }).children;
    const cut = to === text.length ? { at: window.length } : cutWindow(window, blocks);
    if (!cut) {
      lines *= 2;
      continue;
    }
    for (const block of blocks) {
      survey(block, 1, start, parsed);
      if (open && block === blocks[0]) extend(parsed.blocks.at(-1)!, block);
      else parsed.blocks.push(block);
    }
    open = cut.open;
    from = start + cut.at;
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
