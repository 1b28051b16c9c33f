// The checks that an edit makes before it changes anything, and the one step that changes a node.

import { checkInteger } from "../arguments.js";
import { badArgument, quote, TiogaError } from "../error.js";
import type { Property, TiogaNode } from "../node.js";
import * as validity from "../validity.js";
import { isEmpty } from "./equality.js";

/** Refuses the common slips of passing a document, or an entry from `walk`, for a node. */
export function checkHasText(node: TiogaNode): void {
  if (typeof node?.text === "string") return;
  const hint = "it must be a node, such as document.root or entry.node";
  throw badArgument(`The node is ${quote(node)} with no text; ${hint}`);
}

/** With runs that don't add up, there is no telling which character has which looks. */
export function checkNode(node: TiogaNode): TiogaNode {
  checkHasText(node);
  return refusing(invalidNode, () => validity.checkShowable(node, 0));
}

export function checkWritable(node: TiogaNode): void {
  refusing(invalidNode, () => validity.checkNode(node));
}

function invalidNode(fault: string): TiogaError {
  return new TiogaError("INVALID_DOCUMENT", `The node is not valid: ${fault}`);
}

/** Asks the validator, and words its answer as the refusal of a node or of an argument. */
function refusing<Result>(refusal: (fault: string) => TiogaError, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof validity.NodeFault ? refusal(error.message) : error;
  }
}

export function checkRange(text: string, from: number, to: number): void {
  checkPosition("from", text, from);
  checkPosition("to", text, to);
  if (from > to) throw badArgument(`The range from ${from} to ${to} ends before it starts`);
}

export function checkPosition(name: string, text: string, at: number): void {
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
  refusing(badArgument, () => validity.checkString(name, text));
}

export function checkLooks(name: string, looks: string): void {
  refusing(badArgument, () => validity.checkLooks(looks, name));
}

export function checkProperties(props: readonly Property[]): void {
  const isList: boolean = Array.isArray(props);
  if (!isList) throw badArgument(`The properties are ${quote(props)}; they must be an array`);
  props.forEach(checkProperty);
}

export function checkProperty(property: Property): void {
  refusing(badArgument, () => validity.checkProperty(property));
}

/**
 * Ends an edit: gives `node` the `changes`, unless no writer would then take it. An edit may so
 * mend a node, by replacing a lone surrogate for instance.
 */
export function store(node: TiogaNode, changes: Partial<TiogaNode>): void {
  // Spreading the two into a literal is several times as slow.
  checkWritable(Object.assign({}, node, changes));
  setFields(node, changes);
}

/** Removes the fields that are set to nothing, since readers leave those out. */
export function setFields<Owner extends object>(owner: Owner, changes: Partial<Owner>): void {
  for (const field of Object.keys(changes) as (keyof Owner)[]) {
    if (field === "text" || !isEmpty(changes[field])) owner[field] = changes[field]!;
    else if (field in owner) delete owner[field];
  }
}
