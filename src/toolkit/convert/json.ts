// Documents as JSON of the model's own shape, with nothing lost.

import { fromBase64, toBase64 } from "@exodus/bytes/base64.js";
import { isBytes } from "../../document/arguments.js";
import { quote, TiogaError, type TiogaErrorCode } from "../../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../../document/limits.js";
import type { Property, TiogaDocument, TiogaNode } from "../../document/node.js";
import { advancePath, nameNode } from "../../document/path.js";
import { walkUnchecked } from "../../document/tree.js";
import { checkTree, validNodes } from "../../document/validity.js";
import {
  isExtension,
  isPlainObject,
  newExtension,
  storableProps,
} from "../../format/file-props.js";
import { MAX_NESTING } from "../../format/message-pack.js";
import { asOneString, OutputCap } from "../display/output-size.js";

/** Deeper nodes are indented no further, so that the size stays linear. */
const MAX_INDENT = 32;

const DOCUMENT_FIELDS = ["dialect", "props", "root"];
const NODE_FIELDS = ["text", "format", "comment", "runs", "props", "charProps", "children"];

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
    const props = lateProps
      ? `,"props":${JSON.stringify(toJsonValue(storableProps(lateProps)))}`
      : "";
    return `${this.closeTo(0)}${props}}\n`;
  }

  private leadTo(depth: number): string {
    if (depth > this.lastDepth) return ',"children":[';
    if (depth > 0) return `${this.closeTo(depth)},`;
    const { dialect, props } = this.file;
    const stored = props === undefined ? undefined : storableProps(props);
    const head = JSON.stringify({ dialect, props: toJsonValue(stored) }).slice(0, -1);
    return `${head}${head.length > 1 ? "," : ""}"root":`;
  }

  private closeTo(depth: number): string {
    return `}${"]}".repeat(this.lastDepth - depth)}`;
  }
}

/**
 * The document as JSON of the same shape, one node to a line, with nothing lost. Bytes become
 * `{ "$bytes": base64 }`.
 *
 * @throws TiogaError `INVALID_DOCUMENT` for a node or file properties that a file could
 * not hold, and `LIMIT_EXCEEDED` for JSON that no string can hold.
 */
export function toJson(document: TiogaDocument): string {
  const cap = new OutputCap();
  for (const { node } of validNodes(document)) cap.add(node);
  checkDialect(document.dialect, "INVALID_DOCUMENT");
  const renderer = new JsonRenderer(document);
  return asOneString(() => {
    let json = "";
    for (const { node, depth } of walkUnchecked(document.root)) {
      json += renderer.render(node, depth);
    }
    return json + renderer.finish();
  });
}

/** Just the fields of the model, as in a file: `fromJson` would refuse any other. */
function withJsonValues({ text, format, comment, runs, props, charProps }: TiogaNode): unknown {
  const property = ({ name, value }: Property): unknown => ({ name, value: toJsonValue(value) });
  return {
    format,
    comment,
    text,
    runs: runs?.map(({ length, looks }) => ({ length, looks })),
    props: props?.map(property),
    charProps: charProps?.map(({ length, props }) => ({ length, props: props.map(property) })),
  };
}

/**
 * Reads what `toJson` writes.
 *
 * @throws TiogaError `BAD_JSON` for bad syntax or an unknown field, and `INVALID_DOCUMENT` for a
 * document that could not be written.
 */
export function fromJson(json: string, limits: Limits = {}): TiogaDocument {
  const bounds = resolveLimits(limits);
  if (typeof json !== "string") {
    throw new TiogaError("BAD_ARGUMENT", `The JSON is ${quote(json)}; it must be a string`);
  }
  if (json.length > bounds.maxBytes) throw limitExceeded("maxBytes", bounds.maxBytes, 0);
  const document = parse(json);
  if (!isPlainObject(document)) throw badJson(`Found ${quote(document)} in place of the document`);
  checkFields(document, DOCUMENT_FIELDS, () => "the document");
  const { root, dialect, props } = document;
  if (!root) throw badJson('The document has no "root"');
  checkDialect(dialect, "BAD_JSON");
  if (props !== undefined) document.props = storableProps(fromJsonValue(props));
  reviveNodes(root, bounds);
  checkTree(root);
  return document;
}

function checkDialect(dialect: TiogaDocument["dialect"], code: TiogaErrorCode): void {
  if (dialect === undefined || ["tioga2", "classic", "plain"].includes(dialect)) return;
  const message = `The dialect is ${quote(dialect)}; it must be "tioga2", "classic" or "plain"`;
  throw new TiogaError(code, message, code === "BAD_JSON" ? { offset: 0 } : {});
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

/** Turns tagged values back into bytes, in place. Wrong types are left for the validator to name. */
function reviveNodes(root: TiogaNode, limits: Required<Limits>): void {
  const path: number[] = [];
  const where = (): string => nameNode(path);
  const checkSize = (value: unknown): void => {
    if (
      (typeof value === "string" || value instanceof Uint8Array) &&
      value.length > limits.maxValueBytes
    ) {
      throw limitExceeded("maxValueBytes", limits.maxValueBytes, 0);
    }
  };
  const reviveProps = (props: Property[] | undefined): void => {
    for (const property of listed(props)) {
      checkFields(property, ["name", "value"], () => `a property of ${where()}`);
      property.value = fromJsonValue(property.value) as Property["value"];
      checkSize(property.value);
    }
  };
  let count = 0;
  for (const { node, depth } of walkUnchecked(root)) {
    advancePath(path, depth);
    if (depth > limits.maxDepth) throw limitExceeded("maxDepth", limits.maxDepth, 0);
    if (++count > limits.maxNodes) throw limitExceeded("maxNodes", limits.maxNodes, 0);
    if (!isPlainObject(node) || !Array.isArray(node.children ?? [])) return;
    checkFields(node, NODE_FIELDS, where);
    checkSize(node.text);
    reviveProps(node.props);
    for (const run of listed(node.runs)) {
      checkFields(run, ["length", "looks"], () => `a run of ${where()}`);
    }
    for (const run of listed(node.charProps)) {
      checkFields(run, ["length", "props"], () => `a charProps run of ${where()}`);
      reviveProps(run.props);
    }
  }
}

function listed<Item>(list: Item[] | undefined): Item[] {
  return Array.isArray(list) ? list.filter((item) => isPlainObject(item)) : [];
}

/** An unknown field would be lost without a word. */
function checkFields(value: object, allowed: readonly string[], name: () => string): void {
  const unknown = Object.keys(value).find((key) => !allowed.includes(key));
  if (unknown === undefined) return;
  throw badJson(
    `Found the field ${quote(unknown)} in ${name()}, which may have ${allowed.join(", ")}`,
  );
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
    if (typeof content[0] === "number") {
      return newExtension(content[0], fromBase64(content[1] as string));
    }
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
