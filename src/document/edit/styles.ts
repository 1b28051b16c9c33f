import {
  copyProps,
  sameProps,
  type CharPropsRun,
  type Property,
  type Run,
  type TiogaNode,
} from "../node.js";
import { Stretches } from "./stretches.js";

export type TextFields = Pick<TiogaNode, "text" | "runs" | "charProps">;

/** What a character has besides its code. */
export interface Style {
  /** In ascending order. */
  readonly looks: string;
  readonly props: readonly Property[];
}

export const PLAIN: Style = { looks: "", props: [] };

export function sortedLooks(looks = ""): string {
  return looks?.length <= 1 ? looks : [...new Set(looks)].sort().join("");
}

/**
 * The style of every character of a text. Looks and properties are listed apart, as a node has
 * them, so that many runs under many properties cost their sum and not their product.
 */
export class Styles {
  readonly looks = new Stretches<string>(Object.is);
  readonly props = new Stretches<readonly Property[]>(sameProps);

  static of(node: TextFields): Styles {
    const styles = new Styles();
    styles.addNode(node);
    return styles;
  }

  add(length: number, { looks, props }: Style): void {
    this.looks.add(length, looks);
    this.props.add(length, props);
  }

  addNode({ text, runs, charProps }: TextFields): void {
    if (!runs?.length) this.looks.add(text.length, PLAIN.looks);
    else for (const { length, looks } of runs) this.looks.add(length, sortedLooks(looks));
    if (!charProps?.length) this.props.add(text.length, PLAIN.props);
    else for (const { length, props } of charProps) this.props.add(length, props);
  }

  copy(source: Styles, from: number, to: number): void {
    this.looks.copy(source.looks, from, to);
    this.props.copy(source.props, from, to);
  }

  at(position: number): Style {
    const { looks, props } = this;
    return {
      looks: looks.values[looks.indexAt(position)],
      props: props.values[props.indexAt(position)],
    };
  }

  equals(other: Styles): boolean {
    return this.looks.equals(other.looks) && this.props.equals(other.props);
  }

  /** The fields of a node with these styles. A list that would say nothing is left out. */
  fieldsFor(text: string): TextFields {
    const fields: TextFields = { text };
    if (this.looks.values.some((looks) => looks !== "")) {
      fields.runs = this.looks.map((length, looks): Run => ({ length, looks }));
    }
    if (this.props.values.some((props) => props.length > 0)) {
      fields.charProps = this.props.map((length, props): CharPropsRun => ({
        length,
        props: copyProps(props),
      }));
    }
    return fields;
  }
}
