// A small document that shows most of what Tioga can hold.

import { styledText } from "tioga-io";
import { pendulumPicture } from "./sample-picture.js";

const look = (looks) => (text) => ({ text, looks });
const [bold, emphasis, fixed, greek, math, keyword, raised] = [..."befgmku"].map(look);

const node = (format, ...spans) => ({ format, ...styledText(...spans) });
const comment = (format, text) => ({ format, text, comment: true });
const over = (parent, ...children) => ({ ...parent, children });

const swing = over(
  node("head", "The swing"),
  node(
    "body",
    ["A pendulum of length ", emphasis("L"), " has the period 2", greek("p"), math(")")],
    ["(", emphasis("L"), "/", emphasis("g"), ") while its angle ", greek("q"), " ", math("<")],
    [" 4", math('"'), ", where ", emphasis("g"), " is 9.81 m/s", raised("2"), "."],
  ),
  over(pendulumPicture, node("artworkCaption", "Figure 1. One beat, with the angle exaggerated.")),
  node("table", bold("Clock\tLength\tPeriod")),
  node("table", "Mantel\t0.248 m\t1 s"),
  node("table", "Longcase\t0.994 m\t2 s"),
);

const counting = over(
  node("head", "Counting the beats"),
  over(
    node("code", bold("Tick"), ": ", keyword("PROC"), " [clock: Clock] = {"),
    comment("code", "Called by the escapement, twice a period."),
    node("code", "clock.beats _ clock.beats + 1;"),
    node("code", "};"),
  ),
  node("body", "A week of ", fixed("Tick"), " calls tells you which way to turn the nut."),
);

const care = over(
  node("head", "Care"),
  over(
    node("head", "Every week"),
    node("item", "1.\tWind until the weight is ", emphasis("just"), " below the seat board."),
    node("item", "2.\tMove the minute hand forward, never back."),
  ),
  over(
    node("head", "Every five years"),
    node("item", "•\tOil the pivots, and leave the teeth dry."),
    comment("body", "Ask about a new suspension spring."),
  ),
);

export const sampleDocument = {
  root: {
    text: "",
    comment: true,
    props: [{ name: "Prefix", value: "(cedardoc) style" }],
    children: [
      { text: "Pendulum.tioga", comment: true },
      node("title", "Keeping Time with a Pendulum"),
      node("authors", "The tioga-io project"),
      node("abstract", bold("Abstract:"), " How long to make it, and how to keep it honest."),
      node("abstract", bold("Keywords:"), " clocks, pendulums, Cedar"),
      swing,
      counting,
      care,
    ],
  },
};
