// The smallest useful Interpress master. interpress/tokens.ts has the encoding.

import type { Property } from "../document/node.js";

const operator = (code: number): number[] => [0xa0 | (code >> 8), code & 0xff];
const integer = (value: number): number[] => [(value + 4000) >> 8, (value + 4000) & 0xff];
const ascii = (text: string): number[] =>
  Array.from(text.replace(/[^ -~]/gu, "?"), (character) => character.charCodeAt(0));
const sequence = (type: number, bytes: number[]): number[] => [0xc0 | type, bytes.length, ...bytes];
const name = (text: string): number[] => sequence(5, ascii(text));

const [SETXY, FSET, SHOW, BEGIN, END, OPEN, CLOSE] = [10, 21, 22, 102, 103, 106, 107].map(operator);
const [FINDFONT, MODIFYFONT, SETFONT, SCALE, CONCATT] = [147, 148, 151, 164, 168].map(operator);
const [MAKEVEC, MASKRECTANGLE] = [283, 410].map(operator);

/** Of a node whose picture is `label`, a few words, above a bar. */
export function pictureProps(label: string): Property[] {
  const metresPerPoint = sequence(4, [0, 1, 0x0b, 0x13]);
  const font = [name("xerox"), name("pressfonts"), name("helvetica-mrr"), integer(3), MAKEVEC];
  const page = [
    [metresPerPoint, SCALE, CONCATT],
    [...[0, 0, 144, 2].map(integer), MASKRECTANGLE],
    [...font, FINDFONT, integer(10), SCALE, MODIFYFONT, integer(0), FSET, integer(0), SETFONT],
    [integer(4), integer(8), SETXY, sequence(1, ascii(label)), SHOW],
  ].flat();
  const master = [ascii("Interpress/Xerox/3.0 "), BEGIN, OPEN, CLOSE, OPEN, ...page, CLOSE, END];
  return [
    { name: "Artwork", value: "Interpress" },
    { name: "Bounds", value: "0 bp xmin 0 bp ymin 144 bp xmax 24 bp ymax" },
    { name: "Interpress", value: Uint8Array.from(master.flat()) },
  ];
}
