import { type Integer } from "../netlist/integers.js";
import { type Vec, wrap } from "./aggregates.js";
import { selectWord } from "../netlist/arithmetic.js";
import { type Bit, type Bits, indexNets, type UInt, unsignedOf } from "./bits.js";
import { designError } from "./caller.js";
import { currentModule } from "./module-build.js";
import { type Layout, layoutOf, type Shape } from "./shape.js";
import { bitOf, computed, isChannel, netsFor, netsOf, notASignal, type Source, Value, WIRING } from "./value.js";
import type { Plus } from "./widths.js";

/** A literal with an explicit shape. For a bundle or an array, the parts may be signals too. */
export function constant<W extends number>(width: W, value: Integer): UInt<W>;
export function constant<V extends Value>(shape: Shape<V>, value: NoInfer<Source<V>>): V;
export function constant(shape: Shape | number, value: unknown): Value {
  const layout = layoutOf(shape);
  return wrap(computed(layout, netsFor(layout, value, "the constant")));
}

/** Reads raw bits as another shape of the same width. */
export function cast<V extends Value>(shape: Shape<V>, bits: UInt): V {
  const layout = layoutOf(shape);
  return wrap(computed(layout, netsFor(layoutOf(layout.width), bits, "cast()"))) as V;
}

type TotalWidth<Parts extends readonly unknown[]> = Parts extends readonly []
  ? 0
  : Parts extends readonly [Bits<infer W>, ...infer Rest]
    ? Plus<W, TotalWidth<Rest>>
    : number;

/** Joins values, the first in the highest bits, as in Verilog's `{a, b}`. */
export function concat<const Parts extends readonly Value[]>(...parts: Parts): UInt<TotalWidth<Parts>> {
  if (parts.length === 0) throw designError("concat() needs at least one value");
  return unsignedOf(parts.toReversed().flatMap((part) => netsOf(part, "concat()")));
}

function commonLayout(choices: readonly unknown[], subject: string): Layout {
  const signal = choices.find((choice) => choice instanceof Value);
  if (signal) return signal[WIRING].layout;
  if (choices.some(isChannel)) throw notASignal(subject, choices.find(isChannel));
  throw designError(
    `${subject} cannot tell its width from literals alone`,
    "Write one of them as constant(width, value).",
  );
}

/** `whenOne` while `select` is high, else `whenZero`. */
export function mux<V extends Value>(select: Bit, whenOne: V, whenZero: NoInfer<Source<V>>): V;
export function mux<V extends Value>(select: Bit, whenOne: NoInfer<Source<V>>, whenZero: V): V;
export function mux(select: Bit, whenOne: unknown, whenZero: unknown): Value {
  const layout = commonLayout([whenOne, whenZero], "mux()");
  const words = [whenZero, whenOne].map((choice) => netsFor(layout, choice, "each side of mux()"));
  return wrap(computed(layout, selectWord(currentModule().gates(), [bitOf(select, "the select of mux()")], words)));
}

/** `choices[index]`, or zeros past the end. */
export function select<V extends Value>(index: UInt, choices: readonly (V | Integer)[]): V {
  const layout = commonLayout(choices, "select()");
  const words = choices.map((choice, at) => netsFor(layout, choice, `choice ${at} of select()`));
  return wrap(
    computed(
      layout,
      selectWord(currentModule().gates(), indexNets(index, choices.length, "the index of select()"), words),
    ),
  ) as V;
}

/** Gathers values of one shape into an array. */
export function vec<V extends Value>(elements: readonly V[]): Vec<V> {
  const element = commonLayout(elements, "vec()");
  const layout: Layout = { kind: "array", element, length: elements.length, width: elements.length * element.width };
  return wrap(computed(layout, netsFor(layout, elements, "vec()"))) as Vec<V>;
}

/** The shape of a value, for making another like it. */
export function shapeOf<V extends Value>(value: V): Shape<V> {
  netsOf(value, "shapeOf()");
  return value[WIRING].layout as unknown as Shape<V>;
}
