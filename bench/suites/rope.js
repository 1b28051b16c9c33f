// 100,000 random edits and slices on 10 MB: Rope against CodeMirror's Text, given the same steps.
import { Text } from "@codemirror/state";
import { Rope, RopeBuilder } from "tioga-io";
import { medians, report } from "../measure.js";
import { figure, times } from "../table.js";

const SIZE = 10_000_000;
const STEPS = 100_000;
// Text copies a whole line for each edit, so on one long line it gets only the first steps.
const LONG_LINE_STEPS = 10;

let state = 1983;
/** A seeded whole number below `limit`. */
function random(limit) {
  state = (state * 48_271) % 2_147_483_647;
  return state % limit;
}

const words = "the quick brown fox jumps over a lazy dog and then runs far away from home ";
const phrase = (length) => words.repeat(2).slice(0, length);
let lines = "";
while (lines.length < SIZE) lines += `${phrase(20 + random(80))}\n`;
lines = lines.slice(0, SIZE);
const longLine = lines.replaceAll("\n", " ");

// Each step replaces up to 20 bytes by up to 20 others, and then takes a slice of up to 1,000.
let length = SIZE;
const steps = Array.from({ length: STEPS }, () => {
  const from = random(length - 20);
  const to = from + random(21);
  const insert = phrase(random(21));
  length += insert.length - (to - from);
  const sliceFrom = random(length - 1000);
  return { from, to, insert, sliceFrom, sliceTo: sliceFrom + random(1001) };
});

/** A job that runs the steps and returns the last version. Each side converts its own inserts. */
function job(original, convert, count = STEPS) {
  const chosen = steps.slice(0, count);
  return () => {
    let text = original;
    for (const { from, to, insert, sliceFrom, sliceTo } of chosen) {
      text = text.replace(from, to, convert(insert));
      if (text.slice(sliceFrom, sliceTo).length !== sliceTo - sliceFrom) throw Error("Bad slice");
    }
    return text;
  };
}
const onRope = (content, count) => job(Rope.from(content), Rope.from, count);
const onText = (content, count) => job(Text.of(content.split("\n")), (s) => Text.of([s]), count);

if (String(onRope(lines)()) !== String(onText(lines)())) throw Error("Rope and Text disagree");

const ms = await medians(
  {
    rope: onRope(lines),
    text: onText(lines),
    ropeLongLine: onRope(longLine),
    ropeFirstSteps: onRope(longLine, LONG_LINE_STEPS),
    textFirstSteps: onText(longLine, LONG_LINE_STEPS),
    appends() {
      let rope = Rope.empty;
      for (let i = 0; i < 1_000_000; i++) rope = rope.concat("x");
    },
    builder() {
      const builder = new RopeBuilder();
      for (let i = 0; i < 1_000_000; i++) builder.append("x");
      builder.build();
    },
  },
  { iterations: 1 },
);

figure("rope", times(ms.text / ms.rope));
figure("rope-line", times(ms.text / ms.ropeLongLine));
report("Rope's speed over Text's, ordinary lines", ms.text / ms.rope, "×", { atLeast: 1 });
report("Rope on one long line over Text on ordinary lines", ms.text / ms.ropeLongLine, "×", {
  atLeast: 1,
});
report(
  `Rope's speed over Text's, one long line, first ${LONG_LINE_STEPS} steps`,
  ms.textFirstSteps / ms.ropeFirstSteps,
  "×",
  { atLeast: 1 },
);
report("A million one-byte appends with concat", ms.appends, "ms");
report("A million one-byte appends with RopeBuilder", ms.builder, "ms");
