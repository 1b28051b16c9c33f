// Which text was typed in Cedar's character code, and which of its underscores were arrows.

import type { TiogaDocument, TiogaNode } from "../../document/node.js";

/** What Cedar's editor leaves on a root. It ignored the case of names. */
const CEDAR_PROPERTY = /^(?:NewlineDelimiter|Prefix|Postfix|StyleDef)$/i;

/** Whether the file's kind, or else its root, shows that a document came from Cedar. */
export function cameFromCedar(root: TiogaNode, dialect: TiogaDocument["dialect"]): boolean {
  if (dialect === "classic" || dialect === "plain") return true;
  return root.props?.some(({ name }) => CEDAR_PROPERTY.test(name)) ?? false;
}

// A node's ends are line ends, so they count as white space.
const SPACED = String.raw`(?<=\s_)(?!\S)|(?<=^_)(?=\s)`;

// In `data: REF_NIL`, a type is given a value. Names from C look much the same, as in
// `limit: INT_MAX` and `file: Read_me`, so the less the type proves, the more the rest must.
const BUILT_IN_TYPE =
  "(?:ANY|ATOM|BOOL|BOOLEAN|BYTE|CARD(?:INAL|16|32)?|CHAR|D?INT(?:EGER|16|32)?|LORA|NAT|POINTER|" +
  "PROC|D?REAL|REF|ROPE|STREAM|STRING|TEXT|WORD)";
const OWN_TYPE = String.raw`[A-Z][A-Z\d]{0,20}[a-z][A-Za-z\d]{0,60}`;
/** From a variable's name, or a bracket that needs none, up to the last word of the type. */
const DECLARED = String.raw`(?:\b[a-z][A-Za-z\d]{0,60}:[ \t]{0,8}|\b(?:RETURNS|NEW) ?\[)(?:[A-Z][A-Za-z\d]{0,60}[ .]){0,5}`;
const KEYWORD = String.raw`(?:NIL|TRUE|FALSE|NULL|TRASH)\b`;
const PLAIN_VALUE = String.raw`${KEYWORD}|[[("'$-]|(?:NEW|ALL|FIRST|LAST|LIST)\[|\s`;
const NAME_OR_NUMBER = String.raw`(?:\d|[A-Z]*[a-z])[A-Za-z\d.]{0,80}(?![\w.])`;
const END_OF_FIELD = String.raw`[;[\]]|,(?:[ \t]*(?![^\r\n])|\s*\w{1,60}[:,])`;
const IN_DECLARATION = [
  String.raw`(?<=\b${BUILT_IN_TYPE}_)(?=${KEYWORD})`,
  `(?<=${DECLARED}${BUILT_IN_TYPE} ?_)(?=${PLAIN_VALUE}|${NAME_OR_NUMBER})`,
  `(?<=${DECLARED}${OWN_TYPE} ?_)(?=${PLAIN_VALUE}|${NAME_OR_NUMBER}(?:${END_OF_FIELD}))`,
];

/** A `_` that can only be Mesa's ←: between blanks, or before the value in a declaration. */
export const CERTAIN_ARROW = new RegExp(`_(?:${[SPACED, ...IN_DECLARATION].join("|")})`, "g");
