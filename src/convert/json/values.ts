// Values that JSON lacks travel as objects with one key that starts with "$".

import { quote, TiogaError } from "../../document/error.js";
import { isBytes } from "../../document/type-tests.js";
import { isExtension, isPlainObject, newExtension } from "../../format/storable.js";
import { MAX_NESTING } from "../../format/message-pack.js";
import { toBase64 } from "../../format/bytes/base64.js";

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

export function fromJsonValue(value: unknown, nesting = 0): unknown {
  checkNesting(nesting);
  const inner = (item: unknown): unknown => fromJsonValue(item, nesting + 1);
  if (Array.isArray(value)) return value.map(inner);
  if (!isPlainObject(value)) return value;
  const tag = tagOf(value);
  if (tag === undefined) return mapValues(value, inner);
  const content = value[tag];
  if (tag === "$object" && isPlainObject(content)) return mapValues(content, inner);
  const revived = revive(tag, content);
  if (revived !== undefined) return revived;
  throw new TiogaError("BAD_JSON", `${quote(content)} is no value for ${tag}`, { offset: 0 });
}

function revive(tag: string, content: unknown): unknown {
  if (tag === "$bytes" && Array.isArray(content) && content.length === 2) {
    const [type, base64] = content as unknown[];
    const data = typeof base64 === "string" ? fromBase64(base64) : undefined;
    return data && typeof type === "number" ? newExtension(type, data) : undefined;
  }
  if (typeof content !== "string") return undefined;
  if (tag === "$number") return /^(NaN|-?Infinity|-0)$/.test(content) ? Number(content) : undefined;
  if (tag === "$date") return Number.isNaN(Date.parse(content)) ? undefined : new Date(content);
  return tag === "$bytes" ? fromBase64(content) : undefined;
}

function fromBase64(base64: string): Uint8Array | undefined {
  try {
    const binary = atob(base64);
    const bytes = new Uint8Array(binary.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
    return bytes;
  } catch {
    return undefined;
  }
}

function tagOf(object: Record<string, unknown>): string | undefined {
  const keys = Object.keys(object).filter((key) => object[key] !== undefined);
  return keys.length === 1 && TAGS.includes(keys[0]) ? keys[0] : undefined;
}

function mapValues(object: Record<string, unknown>, change: (item: unknown) => unknown): unknown {
  return Object.fromEntries(Object.entries(object).map(([key, item]) => [key, change(item)]));
}

function checkNesting(nesting: number): void {
  if (nesting <= MAX_NESTING) return;
  const message = `Property values nest more than ${MAX_NESTING} deep`;
  throw new TiogaError("LIMIT_EXCEEDED", message, { offset: 0 });
}
