// What stands in for the corpus: source code with some prose, about as rich as the real files. Those
// average 44 characters and 2.5 runs a node; an eighth are comments, and nearly a fifth hold a ←.
import { styledText } from "tioga-io";

const WORDS = `a the of to node tree text looks format editor style block queue writer rope
  document property selection paragraph character procedure returns begin end`.split(/\s+/);
const KEYWORDS = ["IF", "THEN", "RETURN", "PROC", "FOR", "DO", "NIL", "REF", "SELECT", "ENDLOOP"];

/** A tree of about 220 nodes. The same seed gives the same. */
export function generatedRoot(seed) {
  const below = (bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
  const oneOf = (choices) => choices[below(choices.length)];
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make);
  const words = (most) => `${some(most, () => oneOf(WORDS)).join(" ")} `;

  const clause = () => [{ text: oneOf(KEYWORDS), looks: "k" }, ` ${words(2)}`];
  const statement = () => {
    const start = below(9) < 2 ? `${oneOf(WORDS)} ← ` : "";
    if (below(3) === 0) return { format: "code", text: start + words(5) };
    return { format: "code", ...styledText(start + words(2), ...some(2, clause).flat()) };
  };
  const comment = () => ({ text: words(14), comment: true });
  const line = () => (below(6) === 0 ? comment() : statement());
  const block = () => (below(4) > 0 ? line() : { ...statement(), children: some(6, line) });
  const procedure = () => ({ ...statement(), format: "unit", children: some(9, block) });

  const phrase = () => [words(30), { text: words(3), looks: oneOf(["b", "i", "bi", "s"]) }];
  const paragraph = () => ({
    format: "body",
    ...styledText(...some(3, phrase).flat(), below(20) === 0 ? "“Voilà” — の" : "."),
    ...(below(2) === 0 && { props: [{ name: "Postfix", value: `${below(72)} pt topLeading` }] }),
  });
  const section = () => ({ text: words(5), format: "head", children: some(10, paragraph) });

  return {
    text: "",
    comment: true,
    props: [{ name: "Prefix", value: "(cedarcode) style" }],
    children: [
      { text: `Copyright © ${1982 + below(12)}`, comment: true },
      ...some(44, () => (below(8) > 0 ? procedure() : section())),
    ],
  };
}
