import { commentAfter, type Mailbox, readPhrase } from "./named-address.js";
import type { Report } from "../problem.js";
import { type FieldToken, isPhraseToken } from "../tokens.js";

/** Where one mailbox lies among the tokens. */
interface Place {
  nameFrom: number;
  nameTo: number;
  address: string;
  last: FieldToken;
}

/**
 * Reads a list that has only `ann@example.org` and `Ann Roe <ann@example.org>`, as most have, in
 * one pass. Any other list gives `undefined` and is left to the full grammar.
 */
export function readPlainList(tokens: FieldToken[], report: Report): Mailbox[] | undefined {
  const places: Place[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const nameFrom = index;
    while (index < tokens.length && isPhraseToken(tokens[index])) index++;
    if (index === tokens.length) return undefined;
    const hasBrackets = tokens[index].kind === "<";
    const nameTo = hasBrackets ? index : nameFrom;

    let address = "";
    let marks = 0;
    for (index = hasBrackets ? index + 1 : nameFrom; ; index += 2) {
      if (index >= tokens.length || tokens[index].kind !== "atom") return undefined;
      address += tokens[index].text;
      const joint = index + 1 < tokens.length ? tokens[index + 1].kind : ",";
      if (joint === "@") marks++;
      else if (joint !== ".") break;
      address += joint;
    }
    if (marks !== 1 || (hasBrackets && tokens[++index]?.kind !== ">")) return undefined;
    places.push({ nameFrom, nameTo, address, last: tokens[index] });
    if (++index < tokens.length && tokens[index].kind !== ",") return undefined;
  }
  // Names come last, so that a list which is given up has reported nothing.
  return places.map(({ nameFrom, nameTo, address, last }) => ({
    name: readPhrase(tokens.slice(nameFrom, nameTo), report) || commentAfter(last, report),
    address,
  }));
}
