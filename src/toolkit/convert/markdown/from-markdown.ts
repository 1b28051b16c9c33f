import { LITERAL_DISPLAY } from "../../../document/known-properties.js";
import type { Limits } from "../../../document/limits.js";
import type { TiogaDocument } from "../../../document/node.js";
import { TextInput } from "../text-input.js";
import { parseMarkdown } from "./parse.js";
import { BlockReader } from "./read-blocks.js";

/**
 * Reads GitHub Flavored Markdown as a document in Cedar's standard formats, with each section
 * nested under its heading. Front matter, mathematics and raw HTML are marked, so that `toMarkdown`
 * writes them back.
 *
 * @throws TiogaError `LIMIT_EXCEEDED`, also past 120 levels of nesting (a list counts two), and
 * when references spell out over 64 million characters of addresses plus 32 times the text.
 */
export function fromMarkdown(text: string, limits?: Limits): TiogaDocument {
  const input = new TextInput(text, limits);
  input.root.comment = true;
  input.root.props = [{ name: "Prefix", value: "(cedardoc) style" }, { ...LITERAL_DISPLAY }];
  new BlockReader(input, parseMarkdown(input.text)).readAll();
  return input.finish();
}
