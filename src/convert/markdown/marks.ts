// The looks that Markdown can show, for both directions.

/** Markdown's own marks, with the look that each becomes and those that become it. */
export const DELIMITED = [
  { type: "emphasis", look: "i", looks: /[ice]/ },
  { type: "strong", look: "b", looks: /[ban]/ },
  { type: "delete", look: "y", looks: /y/ },
] as const;

/** Looks that only HTML has, by the name of the element. */
export const TAGGED = new Map([
  ["ins", "z"],
  ["sub", "d"],
  ["sup", "u"],
]);

export const CODE_LOOK = "f";

/** What a task list's item starts with. */
export const CHECKED = "☑ ";
export const UNCHECKED = "☐ ";
