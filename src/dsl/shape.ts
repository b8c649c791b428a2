import { plural, showHostValue } from "../netlist/errors.js";
import { bitsFor } from "../netlist/integers.js";
import { LIMITS } from "../netlist/limits.js";
import type { Bundle, EnumValue, Vec } from "./aggregates.js";
import type { SInt, UInt } from "./bits.js";
import { designError } from "./caller.js";
import type { Value } from "./value.js";

export type Layout = { readonly width: number } & (
  | { readonly kind: "unsigned" | "signed" }
  | { readonly kind: "enum"; readonly codes: Readonly<Record<string, number>> }
  | { readonly kind: "bundle"; readonly fields: readonly (readonly [name: string, layout: Layout])[] }
  | { readonly kind: "array"; readonly element: Layout; readonly length: number }
);

declare const valueType: unique symbol;

/** The type of a signal, whose values are `V`. Wherever a shape is wanted, a plain number means `unsigned(number)`. */
export interface Shape<V extends Value = Value> {
  readonly width: number;
  readonly [valueType]: V;
}

/** The type of the values of a shape, as in `ValueOf<typeof Request>`. */
export type ValueOf<S> = S extends Shape<infer V> ? V : S extends number ? UInt<S> : never;

function shapeFor<V extends Value>(layout: Layout): Shape<V> {
  checkWidth(layout.width);
  return layout as unknown as Shape<V>;
}

export function checkWidth(width: number): number {
  if (Number.isInteger(width) && width >= 1 && width <= LIMITS.width.most) return width;
  throw designError(`a width must be a whole number from 1 to ${LIMITS.width.most}, not ${showHostValue(width)}`);
}

export function layoutOf(shape: Shape | number): Layout {
  if (typeof shape === "object" && shape !== null && "kind" in shape) return shape as unknown as Layout;
  return { kind: "unsigned", width: checkWidth(shape as number) };
}

/** An unsigned number of `width` bits. */
export function unsigned<W extends number>(width: W): Shape<UInt<W>> {
  return shapeFor({ kind: "unsigned", width });
}

/** A two's complement number of `width` bits. */
export function signed<W extends number>(width: W): Shape<SInt<W>> {
  return shapeFor({ kind: "signed", width });
}

const BUNDLE_METHODS = ["assign", "asUnsigned", "eq", "ne", "named"];

/** Named fields, the first in the lowest bits. */
export function bundle<const F extends Record<string, Shape | number>>(
  fields: F,
): Shape<Bundle<{ [K in keyof F]: ValueOf<F[K]> }>> {
  const entries = Object.entries(fields).map(([name, shape]) => [name, layoutOf(shape)] as const);
  const clash = entries.find(([name]) => BUNDLE_METHODS.includes(name));
  if (clash)
    throw designError(`a bundle cannot have a field "${clash[0]}": that is one of its methods`, "Rename the field.");
  if (entries.length === 0) throw designError("a bundle needs at least one field");
  return shapeFor({ kind: "bundle", fields: entries, width: entries.reduce((sum, [, field]) => sum + field.width, 0) });
}

/** `length` elements of one shape, element 0 in the lowest bits. */
export function array<W extends number>(length: number, element: W): Shape<Vec<UInt<W>>>;
export function array<V extends Value>(length: number, element: Shape<V>): Shape<Vec<V>>;
export function array(length: number, shape: Shape | number): Shape {
  if (!Number.isInteger(length) || length < 1)
    throw designError(`an array needs a length of 1 or more, not ${showHostValue(length)}`);
  const element = layoutOf(shape);
  return shapeFor({ kind: "array", element, length, width: length * element.width });
}

/** Named values: a list numbered from 0, or each name with its own code. */
export function enumeration<const Name extends string>(
  members: readonly Name[] | Readonly<Record<Name, number>>,
): Shape<EnumValue<Name>> {
  const entries: [string, number][] = Array.isArray(members)
    ? members.map((name: string, code) => [name, code])
    : Object.entries(members as Record<string, number>);
  if (entries.length === 0) throw designError("an enumeration needs at least one member");
  entries.forEach(([name, code], index) => {
    if (!Number.isSafeInteger(code) || code < 0)
      throw designError(`the code of "${name}" must be a whole number from 0 up`);
    const twin = entries.slice(0, index).find((other) => other[0] === name || other[1] === code);
    if (twin)
      throw designError(`members "${twin[0]}" and "${name}" have the same name or code`, "Make each one distinct.");
  });
  const width = bitsFor(Math.max(...entries.map(([, code]) => code)) + 1);
  return shapeFor({ kind: "enum", codes: Object.fromEntries(entries), width });
}

export function describeLayout(layout: Layout): string {
  switch (layout.kind) {
    case "unsigned":
      return plural(layout.width, "bit");
    case "signed":
      return plural(layout.width, "signed bit");
    case "enum":
      return `enumeration of ${Object.keys(layout.codes).join(", ")}`;
    case "array":
      return `array of ${layout.length} x ${describeLayout(layout.element)}`;
    case "bundle":
      return `bundle { ${layout.fields.map(([name, field]) => `${name}: ${describeLayout(field)}`).join(", ")} }`;
  }
}

export function sameLayout(a: Layout, b: Layout): boolean {
  if (a.kind !== b.kind || a.width !== b.width) return false;
  return a === b || a.kind === "unsigned" || a.kind === "signed" || JSON.stringify(a) === JSON.stringify(b);
}

export interface Part {
  readonly key: string;
  readonly layout: Layout;
  readonly offset: number;
}

/** The fields of a bundle or the elements of an array; nothing for other layouts. */
export function partsOf(layout: Layout): Part[] {
  if (layout.kind === "array") {
    const { element, length } = layout;
    return Array.from({ length }, (_, index) => ({
      key: String(index),
      layout: element,
      offset: index * element.width,
    }));
  }
  let end = 0;
  return layout.kind === "bundle"
    ? layout.fields.map(([key, field]) => ({ key, layout: field, offset: (end += field.width) - field.width }))
    : [];
}

/** The numbers and enumerations inside a layout, under the flat names that they have outside the language. */
export function leavesOf(layout: Layout, key: string, offset: number = 0): Part[] {
  const parts = partsOf(layout);
  if (parts.length === 0) return [{ key, layout, offset }];
  return parts.flatMap((part) => leavesOf(part.layout, `${key}_${part.key}`, offset + part.offset));
}
