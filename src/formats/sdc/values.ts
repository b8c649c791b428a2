import type { Element, Node } from "../../netlist/arcs/graph.js";
import type { ClockDefinition } from "../../netlist/constraints.js";

export type ObjectKind = "clock" | "port" | "pin" | "cell" | "net" | "design";

/** Something in the design, as `get_ports` and the like give it. */
export interface DesignObject {
  readonly kind: ObjectKind;
  readonly name: string;
  readonly nodes: readonly Node[];
  readonly elements?: readonly Element[];
  readonly clock?: ClockDefinition;
}

export type Value = string | DesignObject | readonly Value[];

const isList = (value: Value): value is readonly Value[] => Array.isArray(value);

export function textOf(value: Value): string {
  if (typeof value === "string") return value;
  return isList(value)
    ? value.map((item) => (/\s|^$/.test(textOf(item)) ? `{${textOf(item)}}` : textOf(item))).join(" ")
    : value.name;
}

function splitList(text: string): string[] {
  const items: string[] = [];
  const plain = text.replace(/\\\n/g, " ");
  const word = /\s*(?:(\{)|"([^"]*)"|(\S+))/y;
  for (let match = word.exec(plain); match; match = word.exec(plain)) {
    const start = word.lastIndex;
    for (let depth = Number(match[1] !== undefined); depth > 0 && word.lastIndex < plain.length; word.lastIndex++)
      depth += plain[word.lastIndex] === "{" ? 1 : plain[word.lastIndex] === "}" ? -1 : 0;
    items.push(match[2] ?? match[3] ?? plain.slice(start, word.lastIndex - 1));
  }
  return items;
}

export const itemsOf = (value: Value): readonly Value[] =>
  typeof value === "string" ? splitList(value) : isList(value) ? value : [value];

/** The names and objects in lists of any depth. */
export function leavesOf(value: Value): (string | DesignObject)[] {
  const leaves: (string | DesignObject)[] = [];
  for (const pending = [value]; pending.length > 0;) {
    const next = pending.pop()!;
    const items = itemsOf(next);
    if (items[0] === next) leaves.push(next as string | DesignObject);
    else for (const item of items.toReversed()) pending.push(item);
  }
  return leaves;
}
