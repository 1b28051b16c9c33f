// Some character properties make their characters one object: a picture or a formula, an image,
// a piece of Markdown's markup. Text that is typed beside an object is no part of it.

import type { Property } from "../node.js";
import { PLAIN, type Style, type Styles } from "./styles.js";

const SUPERSCRIPT = "u";

function makesObject({ name, value }: Property): boolean {
  // `address` only says something about a link.
  return name === "Artwork" || name === "Image" || (name === "Markup" && value !== "address");
}

/** Tells the style that a bare string takes when it replaces a range of one text. */
export function inheritance(styles: Styles): (from: number, to: number) => Style {
  const isObject = styles.props.values.map((props) => props.some(makesObject));
  return (from, to) => {
    if (isObject.length === 0) return PLAIN;
    const model = from < to ? from : Math.max(from - 1, 0);
    const style = styles.at(model);
    const index = styles.props.indexAt(model);
    if (!isObject[index]) return style;

    const [start, end] = [styles.props.startOf(index), styles.props.endOf(index)];
    const changesPart = to <= end && to - from < end - start && from < end && to > start;
    return changesPart ? style : besideObject(style);
  };
}

/** An object's other properties describe it too, and a footnote's label is raised to mark it. */
function besideObject({ looks, props }: Style): Style {
  const isFootnote = props.some(({ name, value }) => name === "Markup" && value === "footnote");
  return { looks: isFootnote ? looks.replace(SUPERSCRIPT, "") : looks, props: PLAIN.props };
}
