import type { Limits } from "../../../document/limits.js";
import { markUnicodeText, type TiogaDocument } from "../../../document/node.js";
import { TextInput } from "../text-input.js";

const TAB_STOP = 8;

/**
 * Makes a node of each line, nested under the last line that is indented less. A blank line
 * becomes an empty node beside the line that follows it.
 */
export function fromText(text: string, limits?: Limits): TiogaDocument {
  const input = new TextInput(text, limits);
  const source = input.text;
  markUnicodeText(input.root, source);
  const openColumns: number[] = [];
  let blankLines = 0;
  const addBlankLines = (depth: number, offset: number): void => {
    for (; blankLines > 0; blankLines--) input.add({ text: "" }, depth, offset);
  };

  for (let from = 0, to; from < source.length; from = to + 1) {
    to = source.indexOf("\n", from);
    if (to < 0) to = source.length;
    let column = 0;
    for (; source[from] === " " || source[from] === "\t"; from++) {
      column += source[from] === " " ? 1 : TAB_STOP - (column % TAB_STOP);
    }
    if (from === to) {
      blankLines++;
      continue;
    }
    while (openColumns.length > 0 && openColumns[openColumns.length - 1] >= column) {
      openColumns.pop();
    }
    const depth = openColumns.push(column);
    addBlankLines(depth, from);
    input.add({ text: source.slice(from, to) }, depth, from);
  }
  addBlankLines(1, source.length);
  return input.finish();
}
