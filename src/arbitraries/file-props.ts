import fc, { type Arbitrary } from "fast-check";

/** File properties that MessagePack gives back unchanged, or `undefined` for none. */
export function filePropsArbitrary(
  character: Arbitrary<string>,
): Arbitrary<Record<string, unknown> | undefined> {
  const string = fc.string({ unit: character, size: "small" });
  const map = (value: Arbitrary<unknown>): Arbitrary<Record<string, unknown>> =>
    fc.dictionary(
      string.filter((key) => key !== "__proto__"),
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
