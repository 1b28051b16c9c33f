// What Markdown's marks stand for, in both directions.

/** Markdown's own marks, with the look that each becomes and those that become it. */
export const DELIMITED = [
  { tag: "em", mark: "*", look: "i", looks: /[ice]/ },
  { tag: "strong", mark: "**", look: "b", looks: /[ban]/ },
  { tag: "s", mark: "~~", look: "y", looks: /y/ },
] as const;

/** Looks that only HTML has, by the name of the element. */
export const TAGGED = new Map([
  ["ins", "z"],
  ["sub", "d"],
  ["sup", "u"],
]);

export const CODE_LOOK = "f";

/** On a link that touches an equal one before it, it counts those, and so keeps them apart. */
export const REPEAT_PROPERTY = "LinkRepeat";

/**
 * `$$x$$`, ``$`x`$`` or `$x$`. The marks of the last must touch the formula and no word, which
 * spares "$5 or $6" and "$HOME/$USER".
 */
export const MATH =
  /\$\$[^$`]+\$\$|\$`[^`]+`\$|(?<![A-Za-z\d])\$(?!\s)(?:[^$`\\]|\\.){1,2000}(?<!\s)\$(?![A-Za-z\d])/;
