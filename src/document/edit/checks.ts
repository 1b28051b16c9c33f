// An edit makes all its checks before it changes anything.

import { checkInteger } from "../arguments.js";
import { quote, TiogaError } from "../error.js";
import type { Property, TiogaNode } from "../node.js";
import { isBytes } from "../type-tests.js";
import { checkedCopy, NodeFault } from "../validity.js";

export function badArgument(message: string, offset?: number): TiogaError {
  return new TiogaError("BAD_ARGUMENT", message, { offset });
}

/** Refuses the common slips of passing a document, or an entry from `walk`, for a node. */
export function checkHasText(node: TiogaNode): void {
  if (typeof node?.text === "string") return;
  const hint = "it must be a node, such as document.root or entry.node";
  throw badArgument(`The node is ${quote(node)} with no text; ${hint}`);
}

/** With runs that don't add up, there is no telling which character has which looks. */
export function checkNode(node: TiogaNode): void {
  checkHasText(node);
  try {
    checkedCopy(node, 0);
  } catch (error) {
    if (!(error instanceof NodeFault)) throw error;
    throw new TiogaError("INVALID_DOCUMENT", `The node is not valid: ${error.message}`);
  }
}

export function checkRange(text: string, from: number, to: number): void {
  checkPosition("from", text, from);
  checkPosition("to", text, to);
  if (from > to) throw badArgument(`The range from ${from} to ${to} ends before it starts`);
}

function checkPosition(name: string, text: string, at: number): void {
  checkInteger(name, at, 0);
  if (at > text.length) {
    throw badArgument(`${name} is ${at}, but the text's length is ${text.length}`);
  }
  if (isInsidePair(text, at)) {
    throw badArgument(`${name} is ${at}, which is between the halves of a surrogate pair`, at);
  }
}

export function isInsidePair(text: string, at: number): boolean {
  return at > 0 && text.codePointAt(at - 1)! > 0xffff;
}

export function checkText(name: string, text: string): void {
  if (typeof text !== "string") throw badArgument(`${name} is ${quote(text)}; it must be a string`);
  if (!text.isWellFormed()) throw badArgument(`${name} is ${quote(text)}, with a lone surrogate`);
}

/** The 32 looks are the characters from `a` on. */
export function checkLooks(name: string, looks: string): void {
  if (typeof looks === "string" && /^[a-\x80]*$/.test(looks)) return;
  throw badArgument(`${name} is ${quote(looks)}; looks are letters from a to z, such as "bi"`);
}

export function checkProperty(property: Property): void {
  checkText("A property's name", property?.name);
  const { name, value } = property;
  const title = `The value of ${quote(name)}`;
  if (typeof value === "string") checkText(title, value);
  else if (!isBytes(value)) {
    throw badArgument(`${title} is ${quote(value)}; it must be a string or a Uint8Array`);
  }
}
