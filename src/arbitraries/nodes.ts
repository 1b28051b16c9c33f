// Single nodes, and the records for `data` and file properties, that use every feature of the file formats.

import fc, { type Arbitrary } from "fast-check";
import type { Property, TiogaNode } from "../document/node.js";
import { mostly, upTo } from "./choices.js";

const FORMATS = ["body", "head", "code", "item", "title", "Body", "table", "__proto__"];
const PROPERTY_NAMES = ["Prefix", "Postfix", "Mark", "Artwork", "prefix", "__proto__"];
/** The formats give these a meaning of their own. */
const RESERVED_NAMES = ["CharSets", "CharProps", "Unicode", "NewlineDelimiter"];
const LONGEST_NAME_BYTES = 127;
const LOOKS = Array.from({ length: 32 }, (_, bit) => String.fromCharCode(0x61 + bit));

/** Childless nodes. */
interface NodeArbitraries {
  /** Any node at all. */
  any: Arbitrary<TiogaNode>;
  /** Short, with names and looks that seldom repeat, so that a list of them fills the tables. */
  varied: Arbitrary<TiogaNode>;
}

export function nodeArbitraries(
  character: Arbitrary<string>,
  plainCharacter: Arbitrary<string>,
  maxTextLength: number,
): NodeArbitraries {
  const string = (unit: Arbitrary<string>, most: number): Arbitrary<string> =>
    upTo(Math.min(most, maxTextLength), unit).map((units) => units.join(""));
  const shortText = mostly(string(plainCharacter, 6), 1, string(character, 6));
  const text = mostly(
    shortText,
    6,
    string(character, 20),
    string(character, 20),
    string(plainCharacter, Infinity),
    string(character, Infinity),
  );

  const oddName = mostly(upTo(6, character), 7, upTo(2 * LONGEST_NAME_BYTES, character)).map(
    toName,
  );
  const name = (standard: string[]): Arbitrary<string> =>
    mostly(fc.constantFrom(...standard), 3, oddName);
  const numbered = (stem: string): Arbitrary<string> => fc.noBias(fc.nat(299)).map((n) => stem + n);
  const property = (name: Arbitrary<string>, text: Arbitrary<string>): Arbitrary<Property> =>
    fc
      .tuple(name, mostly<Property["value"]>(text, 3, binary))
      .map(([name, value]) => ({ name, value }));

  const anyProperty = property(name(PROPERTY_NAMES), text);
  const looks = mostly(looksOf(["b", "i", "f"], 2), 3, looksOf(LOOKS, 5), looksOf(LOOKS, 32));
  const charProps = upTo(3, fc.tuple(fc.nat(20), upTo(2, anyProperty)));

  return {
    any: nodeOf(
      text,
      mostly(fc.constant(""), 1, name(FORMATS), name(FORMATS)),
      oftenNone(1, upTo(5, fc.tuple(mostly(fc.nat(4), 3, fc.nat(maxTextLength)), looks))),
      oftenNone(2, upTo(3, anyProperty)),
      oftenNone(4, charProps),
    ),
    varied: nodeOf(
      shortText,
      fc.option(numbered("format"), { nil: "", freq: 10 }),
      upTo(2, fc.tuple(fc.nat(3), fc.noBias(looksOf(LOOKS, 5)))),
      upTo(2, property(numbered("Name"), shortText)),
      fc.constant([]),
    ),
  };
}

/** What holds for each stretch of a text, and about how many characters the stretch has. */
type Stretches<T> = readonly (readonly [characters: number, value: T])[];

function nodeOf(
  text: Arbitrary<string>,
  format: Arbitrary<string>,
  runs: Arbitrary<Stretches<string>>,
  props: Arbitrary<readonly Property[]>,
  charProps: Arbitrary<Stretches<Property[]>>,
): Arbitrary<TiogaNode> {
  const comment = fc.nat(3).map((quarter) => quarter === 3);
  return fc
    .tuple(charProps, props, runs, format, comment, text)
    .map(([charProps, props, runs, format, comment, text]) => {
      const node: TiogaNode = { text };
      if (format !== "") node.format = format;
      if (comment) node.comment = true;
      if (runs.length > 0) {
        node.runs = fit(runs, text).map(([length, looks]) => ({ length, looks }));
      }
      if (props.length > 0) node.props = [...props];
      if (charProps.length > 0) {
        node.charProps = fit(charProps, text).map(([length, props]) => ({ length, props }));
      }
      return node;
    });
}

/** Makes stretches cover `text` exactly, in UTF-16 units but never splitting a surrogate pair. */
function fit<T>(stretches: Stretches<T>, text: string): Stretches<T> {
  const rest = [...text];
  return stretches.map(([characters, value], index) => {
    const taken = rest.splice(0, index === stretches.length - 1 ? Infinity : characters);
    return [taken.join("").length, value];
  });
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

/** Bytes that end inside a UTF-8 character, since a reader gives valid UTF-8 back as a string. */
const binary = fc
  .tuple(mostly(upTo(6, fc.nat(255)), 7, upTo(200, fc.nat(255))), fc.constantFrom(0xff, 0xc3, 0xf0))
  .map((parts) => Uint8Array.from(parts.flat()));

/** File properties or a node's `data`, as a file gives them back, or `undefined` for none. */
export function recordArbitrary(
  character: Arbitrary<string>,
): Arbitrary<Record<string, unknown> | undefined> {
  const string = fc.string({ unit: character, size: "small" });
  const map = (value: Arbitrary<unknown>): Arbitrary<Record<string, unknown>> =>
    fc.dictionary(
      mostly(
        fc.constantFrom("id", "time", "level"),
        1,
        string.filter((key) => key !== "__proto__"),
      ),
      value,
      { maxKeys: 4, noNullPrototype: true },
    );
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
  const nest = (inner: Arbitrary<unknown>): Arbitrary<unknown> =>
    fc.oneof({ withCrossShrink: true }, scalar, fc.array(inner, { maxLength: 4 }), map(inner));
  return map(nest(nest(scalar))).map((props) =>
    Object.keys(props).length > 0 ? structuredClone(props) : undefined,
  );
}
