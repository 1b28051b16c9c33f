import type { Property } from "./node.js";

/** The value of the first property called `name` on a node or a `charProps` run. */
export function getProp(
  owner: { props?: readonly Property[] },
  name: string,
): string | Uint8Array | undefined {
  return owner.props?.find((property) => property.name === name)?.value;
}
