import type { Property } from "./node.js";

/** The value of the first property called `name` on a node or a `charProps` run. */
export function getProp(
  owner: { props?: readonly Property[] | undefined },
  name: string,
): string | Uint8Array | undefined {
  return owner.props?.find((property) => property.name === name)?.value;
}

/** Order counts, as it does in a file. */
export function sameProps(a: readonly Property[], b: readonly Property[]): boolean {
  if (a === b) return true;
  return (
    a.length === b.length &&
    a.every(({ name, value }, at) => name === b[at].name && sameValue(value, b[at].value))
  );
}

function sameValue(a: Property["value"], b: Property["value"]): boolean {
  if (a === b) return true;
  if (typeof a === "string" || typeof b === "string") return false;
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** The bytes of a binary value are shared. */
export function copyProps(props: readonly Property[]): Property[] {
  return props.map(({ name, value }) => ({ name, value }));
}
