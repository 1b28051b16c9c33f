// A `BoxChar` is a character that Cedar drew as a formula, from a program in its properties.

import { getProp, type Property } from "../../document/node.js";
import { textProp } from "./format-roles.js";

/** Shown in place of the character, which is only a stand-in such as `x`. */
export const FORMULA_LABEL = "[Formula]";

/** One with just a `reach` is a bracket, drawn as itself but taller. */
export function isFormula(span: { props?: readonly Property[] | undefined }): boolean {
  if (!span.props || textProp(span, "Artwork")?.trim().toLowerCase() !== "boxchar") return false;
  return getProp(span, "hoboRope") !== undefined || getProp(span, "reach") === undefined;
}
