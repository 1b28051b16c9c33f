// Short ways to draw a master in tests, and to read the SVG.

import { inflateSync } from "node:zlib";
import { expect } from "vitest";
import { pictureNode } from "../../examples/assemble-master.js";
import { drawSvg } from "../../src/toolkit/convert/svg.js";

export { assembleMaster, CODES, IN_POINTS, pictureNode } from "../../examples/assemble-master.js";

/** A picture 100 points square, so (x, y) on the page is (x, 100 − y) in the SVG. */
export const picture = (page) => pictureNode(page, 100, 100);

/** `node` with some properties replaced or added, or if undefined removed. */
export function changed(node, values) {
  const kept = node.props.filter(({ name }) => !(name in values));
  const given = Object.entries(values).map(([name, value]) => ({ name, value }));
  return { ...node, props: [...kept, ...given.filter(({ value }) => value !== undefined)] };
}

export const withMaster = (master) => changed(picture(""), { Interpress: master });

const nodeOf = (page) => (typeof page === "string" ? picture(page) : page);

/** Why a page, or a node, is not drawn. */
export const faultOf = (page) => drawSvg(nodeOf(page)).fault;

/** The marks that a page, or a node, makes on its white paper. */
export function marksOf(page) {
  const { svg, fault } = drawSvg(nodeOf(page));
  expect(fault).toBeUndefined();
  return parseSvg(svg).children.slice(1);
}

export const setFont = (group, face, size = 10) =>
  `/xerox /${group} /${face} 3 MAKEVEC FINDFONT ${size} SCALE MODIFYFONT 0 FSET 0 SETFONT`;

export const colorOperator = (model, ...parameters) => {
  const names = model.split(" ").map((name) => `/${name}`);
  return `${vector(...parameters)} ${vector(...names)} FINDCOLORMODELOPERATOR DO`;
};

export const vector = (...items) => `${items.join(" ")} ${items.length} MAKEVEC`;

/** Runs `body` 2 to the power `doublings` times. */
export function doubled(body, doublings) {
  const double = "MAKESIMPLECO { 1 FGET DO 1 FGET DO } 1 FSET ";
  return `MAKESIMPLECO { ${body} } 1 FSET ${double.repeat(doublings)} 1 FGET DO`;
}

const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:e[+-]\d+)?`;
const NUMBERS = `${NUMBER}(?: ${NUMBER})*`;
const VALUES = Object.entries({
  "x y font-size stroke-width stroke-miterlimit stroke-dashoffset": NUMBER,
  "width height": `${NUMBER}(?:pt)?`,
  "viewBox stroke-dasharray": NUMBERS,
  d: String.raw`M[-+e\d. MLCZ]+`,
  transform: String.raw`matrix\(${NUMBERS}\)`,
  "fill stroke": "#[0-9a-f]{6}|#fff|none|currentColor",
  "fill-rule clip-rule stroke-linecap stroke-linejoin font-weight font-style xml:space": "[a-z]+",
  "font-family": "[A-Za-z', -]+",
  id: String.raw`[\w-]+`,
  "clip-path": String.raw`url\(#[\w-]+\)`,
  href: "data:image/png;base64,[A-Za-z0-9+/=]+",
  xmlns: "http://www.w3.org/2000/svg",
}).flatMap(([names, value]) =>
  names.split(" ").map((name) => [name, new RegExp(`^(?:${value})$`)]),
);
const ALLOWED_VALUES = new Map(VALUES);
const PIECE =
  /<(\/?)(svg|rect|path|g|clipPath|text|tspan|image)((?: [\w:-]+="[^"]*")*)(\/?)>|[^<>]+/gy;
const CHARACTERS = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&amp;": "&" };

/**
 * A tree of `{ tag, text, children, ...attributes }`. It throws unless the file is well formed, and
 * has only the elements, attributes and forms of value that a picture needs.
 */
export function parseSvg(svg) {
  const open = [{ children: [], text: "" }];
  let length = 0;
  for (const [piece, closes, tag, attributes, isEmpty] of svg.trimEnd().matchAll(PIECE)) {
    length += piece.length;
    if (!tag) addText(open, piece);
    else if (closes) check(open.pop().tag === tag, piece);
    else {
      const element = { tag, text: "", children: [], ...parseAttributes(attributes) };
      open.at(-1).children.push(element);
      if (!isEmpty) open.push(element);
    }
  }
  check(length === svg.trimEnd().length && open.length === 1, svg.slice(length));
  return open[0].children[0];
}

function addText(open, piece) {
  check(["text", "tspan"].includes(open.at(-1).tag), piece);
  check(!/&(?!lt;|gt;|quot;|amp;)|[\p{Cc}\p{Cs}\p{Cn}]/u.test(piece), piece);
  const text = piece.replace(/&\w+;/g, (entity) => CHARACTERS[entity]);
  for (const element of open) element.text += text;
}

function parseAttributes(attributes) {
  const pairs = Array.from(attributes.matchAll(/ ([^=]+)="([^"]*)"/g), (found) => found.slice(1));
  for (const [name, value] of pairs) {
    check(ALLOWED_VALUES.get(name)?.test(value), `${name}=${value}`);
  }
  return Object.fromEntries(pairs);
}

function check(isSound, markup) {
  if (!isSound) throw new Error(`Unexpected in an SVG: ${markup.slice(0, 200)}`);
}

export const numbersIn = (value) => value.match(new RegExp(NUMBER, "g")).map(Number);

/** The parts of an `<image>`'s PNG, with each row in hexadecimal. */
export function pngOf({ href }) {
  const file = Buffer.from(href.split(",")[1], "base64");
  const chunks = {};
  for (let at = 8; at < file.length; at += 12 + file.readUint32BE(at)) {
    const data = file.subarray(at + 8, at + 8 + file.readUint32BE(at));
    chunks[file.toString("latin1", at + 4, at + 8)] = data;
  }
  const { IHDR, IDAT, PLTE, tRNS } = chunks;
  const [width, height] = [IHDR.readUint32BE(0), IHDR.readUint32BE(4)];
  const data = inflateSync(IDAT);
  const stride = data.length / height;
  const row = (_, y) => data.toString("hex", y * stride + 1, (y + 1) * stride);
  const rows = Array.from({ length: height }, row);
  return { width, height, rows, palette: PLTE?.toString("hex"), isClear: tRNS !== undefined };
}
