import type { Budget } from "./budget.js";
import type { Typeface } from "./graphics/font.js";
import { Matrix, type Point } from "./graphics/matrix.js";
import type { Trajectory } from "./graphics/trajectory.js";
import type { Clip, Fill, Image, Mark, Region, Stroke, Surface, Text } from "./marks.js";
import {
  coordinate,
  element,
  escapeText,
  paint,
  pngAddress,
  transform,
  type Attributes,
} from "./markup.js";

const FONT_FAMILIES: Record<Typeface, string> = {
  serif: "'Times New Roman', Times, 'Liberation Serif', serif",
  sans: "Helvetica, Arial, 'Liberation Sans', sans-serif",
  fixed: "'Courier New', Courier, 'Liberation Mono', monospace",
};

// In points.
const HAIRLINE = 0.5;
const SHORTEST_DASH_PATTERN = 0.05;

const MITER_LIMIT = "10";
const FLIP = Matrix.scaling(1, -1);

/** Spells each mark as one SVG element, inside a group for each of its clips. */
export class SvgSurface implements Surface {
  private markup = "";
  /** Spent on the element now being spelled. */
  private paid = 0;
  private openClip: Clip | undefined;
  private clipCount = 0;

  /** Pictures in one page share their ids, so each needs an `idPrefix` of its own. */
  constructor(
    private readonly idPrefix: string,
    private readonly budget: Budget,
  ) {}

  paint(mark: Mark, clip: Clip | undefined): void {
    this.enter(clip);
    this.write(this.spell(mark));
  }

  /** All the elements, with no white space between them. */
  finish(): string {
    this.enter(undefined);
    return this.markup;
  }

  private spell(mark: Mark): string {
    switch (mark.kind) {
      case "fill":
        return this.fill(mark);
      case "stroke":
        return this.stroke(mark);
      case "text":
        return this.text(mark);
      case "image":
        return image(mark);
    }
  }

  /** Closes the groups that `clip` is not inside, and opens the rest of its own. */
  private enter(clip: Clip | undefined): void {
    while (this.openClip && this.openClip !== clip && this.openClip.depth >= (clip?.depth ?? 0)) {
      this.write("</g>");
      this.openClip = this.openClip.outer;
    }
    if (!clip || clip === this.openClip) return;
    this.enter(clip.outer);
    const id = `${this.idPrefix}-${++this.clipCount}`;
    const edge = element("path", { d: this.regionData(clip), "clip-rule": ruleOf(clip) });
    this.write(`${element("clipPath", { id }, edge)}<g clip-path="url(#${id})">`);
    this.openClip = clip;
  }

  private fill(fill: Fill): string {
    const d = this.regionData(fill);
    return element("path", { d, fill: paint(fill.rgb), "fill-rule": ruleOf(fill) });
  }

  private stroke({ trajectory, toOutput, closed, pen, dashes, rgb }: Stroke): string {
    const width = pen.width * toOutput.scale;
    // The pen is transformed too, and only a `transform` can make it an ellipse.
    const distortion = width > 0 && !toOutput.isEven ? toOutput.distortion : undefined;
    const toPath = distortion ? toOutput.followedBy(distortion.inverse) : toOutput;
    return element("path", {
      d: this.pathData(trajectory, toPath) + (closed ? "Z" : ""),
      transform: distortion && transform(distortion),
      fill: "none",
      stroke: paint(rgb),
      "stroke-width": coordinate(width || HAIRLINE),
      "stroke-linecap": pen.end !== "butt" && pen.end,
      "stroke-linejoin": pen.joint !== "miter" && pen.joint,
      "stroke-miterlimit": pen.joint === "miter" && MITER_LIMIT,
      ...(dashes && dashAttributes(dashes, toOutput.scale)),
    });
  }

  /** The scale goes in `font-size`, where a browser's minimum size does no harm. */
  private text({ words, font, toOutput, rgb }: Text): string {
    const size = toOutput.scale;
    if (words.length === 0 || size === 0) return "";
    const { e: x, f: y } = toOutput;
    const { distortion } = FLIP.followedBy(toOutput);
    const isUpright = distortion.isTranslation;
    const spans = words.map((word, at) => {
      const text = escapeText(word.text);
      const start = coordinate((isUpright ? x : 0) + word.x * size);
      this.payForWideCharacters(text);
      return this.payAhead(at === 0 ? text : element("tspan", { x: start }, text));
    });
    const attributes = {
      x: isUpright && coordinate(x),
      y: isUpright && coordinate(y),
      transform: !isUpright && transform(distortion.withOrigin([x, y])),
      "font-family": FONT_FAMILIES[font.standIn],
      "font-size": coordinate(size),
      "font-weight": font.bold && "bold",
      "font-style": font.italic && "italic",
      fill: paint(rgb),
      "xml:space": "preserve",
    };
    return element("text", attributes, spans.join(""));
  }

  private regionData({ outline, toOutput }: Region): string {
    return outline.trajectories.map((edge) => `${this.pathData(edge, toOutput)}Z`).join("");
  }

  private pathData(trajectory: Trajectory, matrix: Matrix): string {
    const spell = (point: Point): string => matrix.point(point).map(coordinate).join(" ");
    const commands = [this.payAhead(`M${spell(trajectory.start)}`)];
    for (const points of trajectory.segments()) {
      commands.push(this.payAhead((points.length === 1 ? "L" : "C") + points.map(spell).join(" ")));
    }
    return commands.join("");
  }

  /** One element could pass the limit many times over, so its parts are paid for as they come. */
  private payAhead(part: string): string {
    this.budget.spend("bytes", part.length);
    this.paid += part.length;
    return part;
  }

  /** Outside ASCII, a character takes up to two more bytes. */
  private payForWideCharacters(text: string): void {
    this.budget.spend("bytes", 2 * text.replace(/[ -~]+/g, "").length);
  }

  private write(markup: string): void {
    this.budget.spend("bytes", markup.length - this.paid);
    this.paid = 0;
    this.markup += markup;
  }
}

function ruleOf({ outline }: Region): string | false {
  return outline.rule !== "nonzero" && outline.rule;
}

function dashAttributes(
  { pattern, offset }: Required<Stroke>["dashes"],
  scale: number,
): Attributes {
  if (pattern.reduce((sum, dash) => sum + dash, 0) * scale < SHORTEST_DASH_PATTERN) return {};
  return {
    "stroke-dasharray": pattern.map((dash) => coordinate(dash * scale)).join(" "),
    "stroke-dashoffset": offset !== 0 && coordinate(offset * scale),
  };
}

function image({ png, width, height, toOutput }: Image): string {
  return element("image", {
    width: String(width),
    height: String(height),
    transform: transform(toOutput),
    href: pngAddress(png),
  });
}
