import type { Limits } from "../../document/limits.js";
import type { TiogaDocument } from "../../document/node.js";
import { LITERAL_DISPLAY } from "../../display/shown-text.js";
import { parseMarkdown } from "./parse.js";
import { BlockReader } from "./read-blocks.js";
import { TextInput } from "../text-input.js";

/**
 * Reads GitHub Flavored Markdown as a document in Cedar's standard formats, with each section
 * nested under its heading. Front matter and raw HTML are marked, so that `toMarkdown` writes them back.
 *
 * @throws TiogaError `LIMIT_EXCEEDED`, also for nesting, marks or references far beyond what people write.
 */
export function fromMarkdown(text: string, limits?: Limits): TiogaDocument {
  const input = new TextInput(text, limits);
  input.root.comment = true;
  input.root.props = [{ name: "Prefix", value: "(cedardoc) style" }, { ...LITERAL_DISPLAY }];
  const parsed = parseMarkdown(input.text);
  new BlockReader(input, parsed).read(parsed.blocks, 1);
  return input.finish();
}
