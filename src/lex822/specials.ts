import { quote, TiogaError } from "../document/error.js";
import { type CharClass, charClass, DELETE, SPACE } from "./characters.js";

export const RFC_822_SPECIALS = "<>@,;:\\.";

/** The specials of RFC 2045, for fields such as Content-Type: `/`, `?` and `=` are, `.` is not. */
export const MIME_SPECIALS: string = "<>@,;:\\/?=";

/** These open and close quoted strings, comments and domain literals, whatever the specials are. */
export const DELIMITERS = '"()[]';

export const RFC_822_ATOM = /* @__PURE__ */ atomWithout(RFC_822_SPECIALS);

const MAX_KEPT_CLASSES = 64;
const atomClasses = /* @__PURE__ */ new Map<string, CharClass>();

/** The characters of an atom, when these are the specials. */
export function atomClass(specials: string | undefined): CharClass {
  if (specials === undefined) return RFC_822_ATOM;
  let atom = atomClasses.get(specials);
  if (atom) return atom;
  if (typeof specials !== "string" || /[^!-~]/.test(specials)) {
    const message = `specials is ${quote(specials)}; it must be a string of printable ASCII, with no blank`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  if (atomClasses.size === MAX_KEPT_CLASSES) atomClasses.clear();
  atomClasses.set(specials, (atom = atomWithout(specials)));
  return atom;
}

function atomWithout(specials: string): CharClass {
  const barred = specials + DELIMITERS;
  return charClass((code, char) => code > SPACE && code !== DELETE && !barred.includes(char));
}
