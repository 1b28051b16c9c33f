/* eslint-disable no-control-regex -- Cedar's fonts have glyphs at control codes. */

// Cedar's fonts draw `¤` as $ and `_` as ←, and exporters follow them. That is wrong for text
// which was never in Cedar's code, so its root says so, in a property that lasts through any file.

import type { TiogaNode } from "./node.js";
import { getProp } from "./property.js";

const NAME = "Display";
const VALUE = "unicode";

const BEYOND_ASCII = /[^\0-\x7f]/;
const REDRAWN = /[¤\x01-\x05\x07\x0b\x10\x13\x16\x18\ue0c1-\ue0cb]|(?<!\S)_(?!\S)/;

/** Whether the characters under `root` mean themselves, and not what Cedar drew for them. */
export function isUnicodeText(root: TiogaNode): boolean {
  return getProp(root, NAME) === VALUE;
}

/**
 * Marks the new root of a text, where that changes how it is shown. ASCII is left alone, since it
 * is in Cedar's code as much as in any other.
 */
export function markUnicodeText(root: TiogaNode, text: string): void {
  if (BEYOND_ASCII.test(text) && REDRAWN.test(text)) root.props = [{ name: NAME, value: VALUE }];
}
