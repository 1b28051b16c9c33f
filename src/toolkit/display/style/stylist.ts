// Runs a document's styles: for each node its rules, `Prefix`, format and `Postfix`, then its looks.

import { getProp, type Property, type TiogaNode } from "../../../document/node.js";
import { roleOf, roleOfFormat, type Role } from "../format-roles.js";
import type { ShownSpan, Spans } from "../layout/spans.js";
import { nodeStyleOf, textStyleOf, type NodeStyle, type TextStyle } from "./appearance.js";
import { Machine, NO_RULES, type Rules } from "./machine.js";
import { INITIAL, STANDARD_WORDS, standardFormat, type Parameters } from "./standard-style.js";

const MAX_LENGTHS = { Prefix: 4096, Postfix: 4096, StyleDef: 65_536 };

// A document's steps are in proportion to its size.
const FREE_STEPS = 200_000;
const STEPS_PER_NODE = 100;
const STEPS_PER_STRETCH = 40;

/** A cache that holds this many is emptied, so that a stream takes bounded memory. */
const MAX_CACHED = 1000;

/** What a node's styles come to. Nodes that are alike share one. */
interface Outcome {
  role: Role;
  style?: NodeStyle;
  /** It has the node's rules and parameters. Children inherit the rules and the left indent. */
  machine: Machine;
  /** The parameters of the node's built-in format. */
  format: Parameters;
  /** The styles of its stretches of text, by their looks and `Postfix`. */
  stretches: Map<string, TextStyle | undefined>;
}

/** It serves one document, and never fails: past a limit, a node has its built-in format. */
export class Stylist {
  private readonly budget = { steps: FREE_STEPS };
  private readonly outcomes = new WeakMap<Rules, Map<string, Outcome>>();
  /** Of the latest node at each depth. Most nodes have no styles, and so no outcome. */
  private readonly open: (Outcome | undefined)[] = [];

  /** Call it for each node in document order, the root first. It styles the `spans` in place. */
  enter(node: TiogaNode, depth: number, spans?: Spans): Pick<Outcome, "role" | "style"> {
    this.budget.steps += STEPS_PER_NODE;
    const parent = depth > 0 ? this.open[depth - 1]?.machine : undefined;
    const rules = parent?.rules ?? NO_RULES;
    const leftIndent = parent?.parameters.leftIndent ?? 0;
    const isStyled =
      rules !== NO_RULES || leftIndent !== 0 || hasStyle(node) || spans?.some(hasStyle);
    const outcome = isStyled ? this.outcomeOf(node, depth, rules, leftIndent) : undefined;
    this.open[depth] = outcome;
    if (!outcome) return { role: roleOf(node) };
    for (const span of spans ?? []) span.style = this.styleOf(span, outcome);
    return outcome;
  }

  private outcomeOf(node: TiogaNode, depth: number, rules: Rules, leftIndent: number): Outcome {
    const context = { comment: node.comment === true, depth, budget: this.budget };
    const definitions = sourceOf(node, "StyleDef");
    if (definitions !== "") {
      const defined = new Machine(context, NO_RULES, { ...INITIAL }).run(definitions);
      rules = defined.isOverLimit ? NO_RULES : defined.rules;
    }
    const prefix = sourceOf(node, "Prefix");
    // A picture's `Postfix` only makes room for it.
    const postfix = getProp(node, "Artwork") === undefined ? sourceOf(node, "Postfix") : "";
    const name = node.format?.toLowerCase() || (depth === 0 ? "root" : "default");

    if (!this.outcomes.has(rules)) this.outcomes.set(rules, new Map());
    const key = JSON.stringify([leftIndent, context.comment, depth, prefix, name, postfix]);
    return cached(this.outcomes.get(rules)!, key, () => {
      let machine = new Machine(context, rules, { ...INITIAL, leftIndent }).run(prefix);
      let basis = runFormat(machine, name);
      if (machine.run(postfix).isOverLimit) {
        basis = name;
        machine = new Machine(context, rules, { ...builtInParameters(name), leftIndent });
      }
      const format = builtInParameters(basis);
      const style = nodeStyleOf(machine.parameters, format);
      return { role: roleOfFormat(basis), style, machine, format, stretches: new Map() };
    });
  }

  private styleOf(span: ShownSpan, { machine, format, stretches }: Outcome): TextStyle | undefined {
    const postfix = sourceOf(span, "Postfix");
    if (postfix === "" && (span.looks === "" || machine.rules === NO_RULES)) return undefined;
    this.budget.steps += STEPS_PER_STRETCH;
    return cached(stretches, `${span.looks} ${postfix}`, () => {
      const anyway = runLooks(machine, NO_RULES, span.looks).parameters;
      const { parameters, isOverLimit } = runLooks(machine, machine.rules, span.looks).run(postfix);
      return isOverLimit ? undefined : textStyleOf(parameters, anyway, machine.parameters, format);
    });
  }
}

/** Returns the standard format to compare with. A new format is like the one that its rule calls. */
function runFormat(machine: Machine, name: string): string {
  const { rules } = machine;
  const fallback = rules.get("default")?.tokens ?? standardFormat("default")!;
  machine.calledFormat = undefined;
  machine.run(rules.get(name)?.tokens ?? standardFormat(name) ?? fallback);
  return standardFormat(name) ? name : (machine.calledFormat ?? "default");
}

/** A new machine, which starts from the parameters of a node's. */
function runLooks({ context, parameters }: Machine, rules: Rules, looks: string): Machine {
  const machine = new Machine(context, rules, { ...parameters });
  for (const look of [...looks].sort()) {
    machine.run(rules.get(`look.${look}`)?.tokens ?? STANDARD_WORDS.get(`look.${look}`) ?? []);
  }
  return machine;
}

/** The parameters that a format, named in lower case, has in the standard style. */
export function builtInParameters(name: string): Parameters {
  const context = { comment: false, depth: 0, budget: { steps: Infinity } };
  const machine = new Machine(context, NO_RULES, { ...INITIAL });
  runFormat(machine, name);
  return machine.parameters;
}

function hasStyle({ props }: { props?: readonly Property[] }): boolean {
  return props !== undefined && props.some(isStyle);
}

/** Nearly every root names a style and does no more, which does not count. */
function isStyle({ name, value }: Property): boolean {
  if (!Object.hasOwn(MAX_LENGTHS, name)) return false;
  return typeof value !== "string" || !/^[("]\w+[)"] style$/.test(value);
}

/** The program in a property. It is empty when there is none, or when it is too long. */
function sourceOf(owner: { props?: readonly Property[] }, name: keyof typeof MAX_LENGTHS): string {
  const value = getProp(owner, name) ?? "";
  if (value.length > MAX_LENGTHS[name]) return "";
  // A remark in Xerox's code makes a value bytes.
  return typeof value === "string" ? value : new TextDecoder().decode(value);
}

function cached<T>(cache: Map<string, T>, key: string, make: () => T): T {
  if (!cache.has(key)) {
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(key, make());
  }
  return cache.get(key) as T;
}
