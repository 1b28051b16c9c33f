// Fuzzing your own code: a property finds the bug planted in `boldPhrases`, and fast-check shrinks
// the document that shows it. Run `node examples/find-a-bug.js [SEED]`.
import fc from "fast-check";
import { walk } from "tioga-io";
import { documentArbitrary } from "tioga-io/arbitraries";

/** The code under test: the text of each bold run. */
function boldPhrases(document) {
  const phrases = [];
  for (const { node } of walk(document.root)) {
    // The bug: runs count UTF-16 units, and this counts code points. Use `node.text.split("")`.
    const characters = [...node.text];
    for (const { length, looks } of node.runs ?? []) {
      const phrase = characters.splice(0, length).join("");
      if (looks.includes("b")) phrases.push(phrase);
    }
  }
  return phrases;
}

/** The property: the phrases are together as long as the bold runs. */
function keepsBoldLength(document) {
  const runs = [...walk(document.root)].flatMap(({ node }) => node.runs ?? []);
  const boldRuns = runs.filter(({ looks }) => looks.includes("b"));
  const boldLength = boldRuns.reduce((sum, { length }) => sum + length, 0);
  return boldPhrases(document).join("").length === boldLength;
}

// In a test you would call fc.assert, which throws the same facts as an error.
const result = fc.check(fc.property(documentArbitrary(), keepsBoldLength), {
  numRuns: 10_000,
  seed: Number(process.argv[2] ?? Date.now()),
  verbose: true,
});

if (result.failed) {
  const [[first], [smallest]] = [result.failures[0], result.counterexample];
  console.log(`Document ${result.numRuns} of seed ${result.seed} broke the property.`);
  console.log(`As JSON it had ${JSON.stringify(first).length} characters.`);
  console.log(`${result.numShrinks} steps shrank it to this:`);
  console.log(JSON.stringify(smallest));
  console.log(`Its bold phrases came out as ${JSON.stringify(boldPhrases(smallest))}.`);
} else {
  console.log(`The property held for ${result.numRuns} documents.`);
}
