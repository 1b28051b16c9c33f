// Runs a document's styles: for each node its rules, `Prefix`, format and `Postfix`, then its looks.

import { getProp, type Property, type TiogaNode } from "../../../document/node.js";
import { roleOf, roleOfFormat, type Role } from "../format-roles.js";
import type { ShownSpan } from "../layout/spans.js";
import {
  nodeStyleOf,
  tabsOf,
  textStyleOf,
  type NodeStyle,
  type Tabs,
  type TextStyle,
} from "./appearance.js";
import {
  copyOf,
  initialParameters,
  Machine,
  NO_RULES,
  type Budget,
  type Parameters,
  type Rules,
  type Subject,
} from "./machine.js";
import { standardFormat, standardWord } from "./standard-style.js";
import { tokenize, type Token } from "./tokens.js";
import { WORDS } from "./words.js";

const MAX_LENGTHS = { Prefix: 4096, Postfix: 4096, StyleDef: 65_536 };

// A document's steps are in proportion to its size.
const FREE_STEPS = 200_000;
const STEPS_PER_NODE = 100;
const STEPS_PER_STRETCH = 40;

/** A cache that holds this many is emptied, so that a stream takes bounded memory. */
const MAX_CACHED = 1000;

type Owner = { props?: readonly Property[] };

/** What a node hands on to those under it. */
interface Heritage {
  rules: Rules;
  leftIndent: number;
}

const NO_HERITAGE: Heritage = { rules: NO_RULES, leftIndent: 0 };

export interface Styled {
  role: Role;
  style?: NodeStyle;
}

/** A node's styles, once run. Nodes that are alike share one. */
interface Outcome extends Styled, Heritage {
  subject: Subject;
  own: Parameters;
  /** Those of its built-in format. */
  format: Parameters;
  /** By looks and `Postfix`. */
  stretches: Map<string, TextStyle | undefined>;
}

/** It serves one document, and never fails: past a limit, a node has its built-in format. */
export class Stylist {
  private readonly budget: Budget = { steps: FREE_STEPS };
  private readonly outcomes = new WeakMap<Rules, Map<string, Outcome>>();
  /** By the depth of the nodes that get it. */
  private readonly heritages = [NO_HERITAGE];
  private node: TiogaNode = { text: "" };
  private depth = 0;
  private outcome?: Outcome;

  /** Call it for each node in document order, the root first. */
  enter(node: TiogaNode, depth: number): Styled {
    this.budget.steps += STEPS_PER_NODE;
    const inherited = this.heritages[depth] ?? NO_HERITAGE;
    const isPlain = inherited.rules === NO_RULES && inherited.leftIndent === 0 && !hasStyle(node);
    this.node = node;
    this.depth = depth;
    this.outcome = isPlain ? undefined : this.outcomeOf(inherited);
    this.heritages[depth + 1] = this.outcome ?? inherited;
    return this.outcome ?? { role: roleOf(node) };
  }

  /** Gives the spans of the node that was entered last their styles, in place. */
  decorate(spans: readonly ShownSpan[]): void {
    if (!this.node.charProps && !this.outcome?.rules.size) return;
    for (const span of spans) span.style = this.styleOf(span);
  }

  private styleOf(stretch: ShownSpan): TextStyle | undefined {
    const { looks } = stretch;
    const postfix = sourceOf(stretch, "Postfix");
    if (postfix === "" && (looks === "" || !this.outcome?.rules.size)) return undefined;
    this.budget.steps += STEPS_PER_STRETCH;
    const outcome = (this.outcome ??= this.outcomeOf(NO_HERITAGE));
    return cached(outcome.stretches, `${looks} ${postfix}`, () => {
      const anyway = this.runLooks(looks, NO_RULES, outcome);
      const machine = this.runLooks(looks, outcome.rules, outcome);
      machine.run(this.programOf(postfix));
      if (machine.isOverLimit) return undefined;
      const { own: node, format } = outcome;
      return textStyleOf(machine.parameters, { anyway: anyway.parameters, node, format });
    });
  }

  private outcomeOf(inherited: Heritage): Outcome {
    const { node, depth } = this;
    const subject = { comment: node.comment === true, depth };
    const definitions = sourceOf(node, "StyleDef");
    const rules = definitions === "" ? inherited.rules : this.rulesOf(definitions, subject);
    const { leftIndent } = inherited;
    const prefix = sourceOf(node, "Prefix");
    // A picture's `Postfix` only makes room for it.
    const postfix = getProp(node, "Artwork") === undefined ? sourceOf(node, "Postfix") : "";
    const name = node.format?.toLowerCase() || (depth === 0 ? "root" : "default");

    if (!this.outcomes.has(rules)) this.outcomes.set(rules, new Map());
    const lengths = `${name.length} ${prefix.length}`;
    const key = `${leftIndent} ${subject.comment} ${depth} ${lengths} ${name}${prefix}${postfix}`;
    return cached(this.outcomes.get(rules)!, key, () =>
      this.runNode([prefix, name, postfix], { rules, leftIndent }, subject),
    );
  }

  private runNode([prefix, name, postfix]: string[], start: Heritage, subject: Subject): Outcome {
    const parameters = initialParameters(start.leftIndent);
    const machine = new Machine(WORDS, start.rules, parameters, subject, this.budget);
    machine.run(this.programOf(prefix));
    const basis = runFormat(machine, name);
    machine.run(this.programOf(postfix));

    const stretches = new Map<string, TextStyle>();
    if (machine.isOverLimit) {
      const format = builtInParameters(name);
      return { ...start, role: roleOfFormat(name), subject, own: format, format, stretches };
    }
    const { rules, parameters: own } = machine;
    const { leftIndent } = own.numbers;
    const format = builtInParameters(basis);
    const style = nodeStyleOf(own, format);
    return { rules, leftIndent, role: roleOfFormat(basis), style, subject, own, format, stretches };
  }

  private rulesOf(definitions: string, subject: Subject): Rules {
    const machine = new Machine(WORDS, NO_RULES, initialParameters(), subject, this.budget);
    machine.run(this.programOf(definitions));
    return machine.isOverLimit ? NO_RULES : machine.rules;
  }

  private runLooks(looks: string, rules: Rules, { own, subject }: Outcome): Machine {
    const machine = new Machine(WORDS, rules, copyOf(own), subject, this.budget);
    for (const look of [...looks].sort()) {
      const name = `look.${look}`;
      machine.run(rules.get(name)?.tokens ?? standardWord(name) ?? []);
    }
    return machine;
  }

  private programOf(source: string): Token[] {
    if (source === "" || this.budget.steps < 0) return [];
    this.budget.steps -= source.length / 4;
    return tokenize(source) ?? [];
  }
}

/** The stops that a node has when its style sets none. */
export function builtInTabs({ format = "" }: TiogaNode): Tabs {
  return tabsOf(builtInParameters(format.toLowerCase()));
}

/** Returns the standard format to compare with. A new format is like the one that its rule calls. */
function runFormat(machine: Machine, name: string): string {
  const ruleOf = (format: string): readonly Token[] | undefined =>
    machine.rules.get(format)?.tokens ?? standardFormat(format);
  machine.calledFormat = undefined;
  machine.run(ruleOf(name) ?? ruleOf("default")!);
  return standardFormat(name) ? name : (machine.calledFormat ?? "default");
}

const builtIn = new Map<string, Parameters>();

/** They are shared, and must not be changed. */
function builtInParameters(name: string): Parameters {
  const format = standardFormat(name) ? name : "default";
  return cached(builtIn, format, () => {
    const subject = { comment: false, depth: 0 };
    const machine = new Machine(WORDS, NO_RULES, initialParameters(), subject, { steps: Infinity });
    runFormat(machine, format);
    return machine.parameters;
  });
}

function hasStyle({ props }: TiogaNode): boolean {
  // Nearly every root names a style, and does no more.
  const isIdle = (value: Property["value"]): boolean =>
    typeof value === "string" && /^[("]\w+[)"] style$/.test(value);
  return (
    props?.some(({ name, value }) => Object.hasOwn(MAX_LENGTHS, name) && !isIdle(value)) ?? false
  );
}

/** Empty when there is none, or it is too long. */
function sourceOf(owner: Owner, name: keyof typeof MAX_LENGTHS): string {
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
