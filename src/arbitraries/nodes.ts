// Single nodes, and records for `data` and file properties, that use every feature of the formats.

import fc, { type Arbitrary } from "fast-check";
import type { Property, TiogaNode } from "../document/node.js";
import { mostly, upTo } from "./choices.js";

const FORMATS = ["body", "head", "code", "item", "title", "Body", "table", "__proto__"];
const PROPERTY_NAMES = ["Prefix", "Postfix", "Mark", "Artwork", "prefix", "__proto__"];
/** The formats give these a meaning of their own. */
const RESERVED_NAMES = ["CharSets", "CharProps", "Unicode", "NewlineDelimiter"];
const LONGEST_NAME_BYTES = 127;
const LOOKS = Array.from({ length: 32 }, (_, bit) => String.fromCharCode(0x61 + bit));

/** What text is made of. */
export interface Alphabet {
  character: Arbitrary<string>;
  /** For the plainer text that is mixed in. */
  plainCharacter: Arbitrary<string>;
  /** Whether line breaks, and characters beyond ASCII, may be added to prose. */
  isUnicode: boolean;
  maxTextLength: number;
}

/**
 * Childless nodes: first any at all, and then short ones whose names and looks seldom repeat, so
 * that a list of them fills a file's tables.
 */
export function nodeArbitraries(alphabet: Alphabet): Arbitrary<TiogaNode>[] {
  const { character, plainCharacter, maxTextLength } = alphabet;
  const string = (unit: Arbitrary<string>, most = Infinity): Arbitrary<string> =>
    upTo(Math.min(most, maxTextLength), unit).map((units) => units.join(""));
  const shortText = mostly(string(plainCharacter, 6), 1, string(character, 6));
  const line = string(character, 20);
  const text = mostly(shortText, 6, line, line, string(plainCharacter), string(character));

  const oddName = mostly(upTo(6, character), 7, upTo(2 * LONGEST_NAME_BYTES, character));
  const name = (standard: string[]): Arbitrary<string> =>
    mostly(fc.constantFrom(...standard), 3, oddName.map(toName));
  const property = fc.record({ name: name(PROPERTY_NAMES), value: orBinary(text) });
  const looks = mostly(looksOf(["b", "i", "f"], 2), 3, looksOf(LOOKS, 5), looksOf(LOOKS, 32));
  const length = mostly(fc.nat(4), 3, fc.nat(maxTextLength));
  const comment = fc.nat(3).map((quarter) => quarter === 3);

  const any = fc.record({
    charProps: oftenNone(4, upTo(3, fc.record({ length: fc.nat(20), props: upTo(2, property) }))),
    props: oftenNone(2, upTo(3, property)),
    runs: oftenNone(1, upTo(5, fc.record({ length, looks }))),
    format: mostly(fc.constant(""), 1, name(FORMATS), name(FORMATS)),
    comment,
    text,
  });
  const varied = fc.record({
    props: upTo(2, fc.record({ name: numbered("Name"), value: orBinary(shortText) })),
    runs: upTo(2, fc.record({ length: fc.nat(3), looks: fc.noBias(looksOf(LOOKS, 5)) })),
    format: fc.option(numbered("format"), { nil: "", freq: 10 }),
    comment,
    text: shortText,
  });
  return [any.map(withTextCovered), varied.map(withTextCovered)];
}

/** The generated lengths count code points, so that no surrogate pair is split. */
function withTextCovered(node: TiogaNode): TiogaNode {
  const fit = <Stretch extends { length: number }>(stretches: Stretch[] = []): Stretch[] => {
    const rest = [...node.text];
    return stretches.map((stretch, index) => {
      const taken = rest.splice(0, index === stretches.length - 1 ? Infinity : stretch.length);
      return { ...stretch, length: taken.join("").length };
    });
  };
  return { ...node, runs: fit(node.runs), charProps: fit(node.charProps) };
}

function numbered(stem: string): Arbitrary<string> {
  return fc.noBias(fc.nat(299)).map((number) => stem + number);
}

function oftenNone<T>(weight: number, list: Arbitrary<T[]>): Arbitrary<T[]> {
  return mostly(fc.constant<T[]>([]), weight, list);
}

function looksOf(letters: string[], maxLength: number): Arbitrary<string> {
  return fc.subarray(letters, { maxLength }).map((chosen) => chosen.toSorted().join(""));
}

function toName(characters: string[]): string {
  const whole = characters.join("");
  const { read } = new TextEncoder().encodeInto(whole, new Uint8Array(LONGEST_NAME_BYTES));
  const name = whole.slice(0, read);
  return name === "" || RESERVED_NAMES.includes(name) ? "a" : name;
}

/** The bytes end inside a UTF-8 character, since a reader gives valid UTF-8 back as a string. */
function orBinary(text: Arbitrary<string>): Arbitrary<Property["value"]> {
  const bytes = mostly(upTo(6, fc.nat(255)), 7, upTo(200, fc.nat(255)));
  const binary = fc.tuple(bytes, fc.constantFrom(0xff, 0xc3, 0xf0));
  return mostly<Property["value"]>(
    text,
    3,
    binary.map((parts) => Uint8Array.from(parts.flat())),
  );
}

/** File properties or a node's `data`. */
export function recordArbitrary(character: Arbitrary<string>): Arbitrary<Record<string, unknown>> {
  const string = fc.string({ unit: character, size: "small" });
  const anyKey = string.filter((key) => key !== "__proto__");
  const scalar = fc.oneof(
    { withCrossShrink: true },
    fc.constantFrom(null, false, true),
    string,
    fc.maxSafeInteger(),
    // MessagePack stores -0 as the integer 0.
    fc.double().map((number) => number + 0),
    fc.uint8Array({ size: "small" }),
    fc.date({ noInvalidDate: true }),
  );
  const key = mostly(fc.constantFrom("id", "time", "level"), 1, anyKey);
  return fc.object({ key, values: [scalar], maxDepth: 2, maxKeys: 4 });
}
