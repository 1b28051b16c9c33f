// Documents as JSON of the model's own shape, with nothing lost.

import { fromBase64, toBase64 } from "@exodus/bytes/base64.js";
import { isBytes } from "../../document/arguments.js";
import { quote, TiogaError, wrongValue } from "../../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../../document/limits.js";
import type { Property, TiogaDocument, TiogaNode } from "../../document/node.js";
import { TextBuilder } from "../../document/text-builder.js";
import { checkData, UnknownField, validNodes } from "../../document/validity.js";
import { isExtension, isPlainObject, MAX_NESTING, newExtension } from "../../document/values.js";
import { storableProps } from "../../format/file-props.js";
import { asOneString, OutputCap } from "../display/output-size.js";
import { InputMeter } from "./input.js";

/** Deeper nodes are indented no further, so that the size stays linear. */
const MAX_INDENT = 32;

/** Writes one document's JSON a node at a time. `JSON.stringify` would recurse on its depth. */
export class JsonRenderer {
  private lastDepth = 0;

  constructor(private readonly file: Omit<TiogaDocument, "root">) {}

  /** Call it for each node in document order. The node stays open, since children may follow. */
  render(node: TiogaNode, depth: number): string {
    const fields = asOneString(() => JSON.stringify(withJsonValues(node))).slice(0, -1);
    const lead = this.leadTo(depth);
    this.lastDepth = depth;
    return `${lead}\n${" ".repeat(Math.min(depth, MAX_INDENT))}${fields}`;
  }

  /** `lateProps` are file properties that were not known at the start. */
  finish(lateProps?: TiogaDocument["props"]): string {
    const props = lateProps && JSON.stringify(toJsonValue(storableProps(lateProps)));
    return `${this.closeTo(0)}${props ? `,"props":${props}` : ""}}\n`;
  }

  private leadTo(depth: number): string {
    if (depth > this.lastDepth) return ',"children":[';
    if (depth > 0) return `${this.closeTo(depth)},`;
    const { dialect, log, props } = this.file;
    const stored = props === undefined ? undefined : toJsonValue(storableProps(props));
    return JSON.stringify({ dialect, log, props: stored, root: {} }).slice(0, -"{}}".length);
  }

  private closeTo(depth: number): string {
    return `}${"]}".repeat(this.lastDepth - depth)}`;
  }
}

/**
 * The document as JSON of the same shape, one node to a line, with nothing lost. Bytes become
 * `{ "$bytes": base64 }`.
 *
 * @throws TiogaError `INVALID_DOCUMENT` for a field or a value that a file could
 * not hold, and `LIMIT_EXCEEDED` for JSON that no string can hold.
 */
export function toJson(document: TiogaDocument): string {
  const nodes = new OutputCap().admit(validNodes(document));
  const fault = faultInFileFields(document);
  if (fault) throw new TiogaError("INVALID_DOCUMENT", fault);
  const renderer = new JsonRenderer(document);
  return asOneString(() => {
    const json = new TextBuilder();
    for (const { node, depth } of nodes) json.add(renderer.render(node, depth));
    return json.finish() + renderer.finish();
  });
}

/** Without its children, and with its fields in a fixed order. */
function withJsonValues(node: TiogaNode): unknown {
  const { text, format, comment, runs, props, charProps, data } = node;
  const property = ({ name, value }: Property): unknown => ({ name, value: toJsonValue(value) });
  return {
    format,
    comment,
    text,
    runs: runs?.map(({ length, looks }) => ({ length, looks })),
    props: props?.map(property),
    charProps: charProps?.map(({ length, props }) => ({ length, props: props.map(property) })),
    data: data && toJsonValue(checkData(data)),
  };
}

/**
 * Reads what `toJson` writes.
 *
 * @throws TiogaError `BAD_JSON` for bad syntax or an unknown field, and `INVALID_DOCUMENT` for a
 * document that could not be written.
 */
export function fromJson(json: string, limits: Limits = {}): TiogaDocument {
  const meter = new InputMeter(resolveLimits(limits));
  if (typeof json !== "string") throw wrongValue("The JSON", json, "a string");
  meter.check("maxBytes", json.length, 0);
  const document = parse(json);
  if (!isPlainObject(document)) throw badJson(`Found ${quote(document)} in place of the document`);
  if (!document.root) throw badJson('The document has no "root"');
  const fault = faultInFileFields(document);
  if (fault) throw badJson(fault);
  if (document.props !== undefined) document.props = storableProps(fromJsonValue(document.props));
  try {
    // A node is checked as the walk reaches it, so it is revived before that, with its siblings.
    reviveNode(document.root);
    for (const { node, depth } of validNodes(document)) {
      meter.count(node, depth, 0);
      if (node.children?.length) meter.check("maxDepth", depth + 1, 0);
      node.children?.forEach(reviveNode);
    }
  } catch (error) {
    if (!(error instanceof TiogaError && error.cause instanceof UnknownField)) throw error;
    throw badJson(error.message.replace(/^Can't write/, "Can't read"), 0, error);
  }
  return document;
}

function faultInFileFields({ dialect = "tioga2", log = true }: TiogaDocument): string | undefined {
  if (log !== true) return `log is ${quote(log)}; it must be true, or left out`;
  if (["tioga2", "classic", "plain"].includes(dialect)) return undefined;
  return `The dialect is ${quote(dialect)}; it must be "tioga2", "classic" or "plain"`;
}

function parse(json: string): TiogaDocument {
  try {
    return JSON.parse(json.replace(/^\ufeff/, " ")) as TiogaDocument;
  } catch (cause) {
    const { message } = cause as Error;
    const offset = message.includes("end of JSON")
      ? json.length
      : /position (\d+)/.exec(message)?.[1];
    const reason = message.replace(/\p{Cc}/gu, " ");
    throw badJson(`The text is not JSON: ${reason}`, Number(offset ?? 0), cause);
  }
}

/** Turns tagged values back into what they stand for. Wrong types are left for the check to name. */
function reviveNode(node?: TiogaNode): void {
  reviveProps(node);
  if (Array.isArray(node?.charProps)) node.charProps.forEach(reviveProps);
  if (node?.data) node.data = fromJsonValue(node.data) as TiogaNode["data"];
}

function reviveProps(owner?: { props?: Property[] }): void {
  for (const property of Array.isArray(owner?.props) ? owner.props : []) {
    if (property?.value) property.value = fromJsonValue(property.value) as Uint8Array;
  }
}

function badJson(message: string, offset = 0, cause?: unknown): TiogaError {
  return new TiogaError("BAD_JSON", message, { offset, cause });
}

// Values that JSON lacks travel as objects with one key that starts with "$".

const TAGS = ["$bytes", "$date", "$number", "$object"];

/** For a value that was read from a file, or that has been through `storableProps`. */
export function toJsonValue(value: unknown): unknown {
  if (isBytes(value)) return { $bytes: toBase64(value) };
  if (isExtension(value)) return { $bytes: [value.type, toBase64(value.data)] };
  if (Object.is(value, -0)) return { $number: "-0" };
  if (value instanceof Date) return { $date: value.toJSON() };
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (Array.isArray(value)) return value.map(toJsonValue);
  if (!isPlainObject(value)) return value;
  const object = mapValues(value, toJsonValue);
  return tagOf(value) ? { $object: object } : object;
}

function fromJsonValue(value: unknown, nesting = 0): unknown {
  if (nesting > MAX_NESTING) throw limitExceeded("on the nesting of values", MAX_NESTING, 0);
  const inner = (item: unknown): unknown => fromJsonValue(item, nesting + 1);
  if (Array.isArray(value)) return value.map(inner);
  if (!isPlainObject(value)) return value;
  const tag = tagOf(value);
  if (tag === undefined) return mapValues(value, inner);
  const content = value[tag];
  if (tag === "$object" && isPlainObject(content)) return mapValues(content, inner);
  try {
    return revive(tag, content);
  } catch (cause) {
    throw badJson(`${quote(content)} is no value for ${tag}`, 0, cause);
  }
}

/** Throws if the content does not suit the tag. */
function revive(tag: string, content: unknown): unknown {
  if (typeof content === "string") {
    if (tag === "$bytes") return fromBase64(content);
    if (tag === "$number" && /^(NaN|-?Infinity|-0)$/.test(content)) return Number(content);
    if (tag === "$date" && !Number.isNaN(Date.parse(content))) return new Date(content);
  } else if (tag === "$bytes" && Array.isArray(content) && content.length === 2) {
    const [type, data] = content as [unknown, string];
    if (typeof type === "number") return newExtension(type, fromBase64(data));
  }
  throw new TypeError("The content is of the wrong type");
}

function tagOf(object: Record<string, unknown>): string | undefined {
  const keys = Object.keys(object).filter((key) => object[key] !== undefined);
  return keys.length === 1 && TAGS.includes(keys[0]) ? keys[0] : undefined;
}

function mapValues(object: Record<string, unknown>, change: (item: unknown) => unknown): unknown {
  return Object.fromEntries(Object.entries(object).map(([key, item]) => [key, change(item)]));
}
