import { letteredOperands } from "../netlist/gates.js";
import { Cell } from "../netlist/cells.js";
import { showHostValue } from "../netlist/errors.js";
import { selectWord } from "../netlist/arithmetic.js";
import { type Bit, indexNets, SInt, UInt, unsignedOf } from "./bits.js";
import { designError } from "./caller.js";
import { when } from "./control.js";
import { currentModule } from "./module-build.js";
import { type Layout, partsOf } from "./shape.js";
import { strictObject } from "./strict-object.js";
import {
  assignValue,
  computed,
  describeValue,
  netsFor,
  netsOf,
  type Source,
  Value,
  WIRING,
  type Wiring,
} from "./value.js";

/** What enumerations, bundles and arrays share. `Literal` is how one is written out. */
export abstract class Structured<Literal> extends Value {
  /** Drives this wire or output, or sets this register's next value. */
  assign(source: this | Literal): void {
    assignValue(this, source);
  }

  /** High when every bit is the same. */
  eq(other: this | Literal): Bit {
    const [gates, a, b] = [currentModule().gates(), netsOf(this), netsFor(this[WIRING].layout, other, "eq()")];
    return unsignedOf([gates.operator("eq", letteredOperands(a, b), gates.equal(a, b))]);
  }

  /** High when any bit differs. */
  ne(other: this | Literal): Bit {
    return this.eq(other).not();
  }

  /** The raw bits; `cast` turns them back. */
  asUnsigned(): UInt {
    return unsignedOf(netsOf(this));
  }
}

/** A value of an `enumeration`. Its members are written as strings. */
export class EnumValue<Name extends string = string> extends Structured<Name> {
  /** High when the value is any of `members`. */
  is(...members: Name[]): Bit {
    return unsignedOf([
      currentModule()
        .gates()
        .tree(
          Cell.or,
          members.flatMap((member) => netsOf(this.eq(member))),
        ),
    ]);
  }
}

function partValues({ layout, nets, owner, name }: Wiring): [string, Value][] {
  return partsOf(layout).map((part) => [
    part.key,
    wrap({
      layout: part.layout,
      nets: nets.slice(part.offset, part.offset + part.layout.width),
      owner,
      name: name && `${name}_${part.key}`,
    }),
  ]);
}

/** A bundle's methods, without its fields. */
export class BundleValue<Fields> extends Structured<{ readonly [K in keyof Fields]: Source<Fields[K]> } | 0> {
  /** @internal */
  constructor(wiring: Wiring) {
    super(wiring);
    const fields = partValues(wiring);
    return strictObject(Object.assign(this, Object.fromEntries(fields)), describeValue(this), "field");
  }
}

/** A value of a `bundle`: each field is a property. */
export type Bundle<Fields> = BundleValue<Fields> & Readonly<Fields>;

/** A value of an `array`. */
export class Vec<V extends Value = Value> extends Structured<readonly Source<V>[] | 0> {
  /** Element 0 first. */
  readonly elements: readonly V[];

  /** @internal */
  constructor(wiring: Wiring) {
    super(wiring);
    this.elements = partValues(wiring).map(([, element]) => element as V);
  }

  /** The number of elements. */
  get length(): number {
    return this.elements.length;
  }

  /** One element. An index that is a signal makes a multiplexer, which gives zeros past the end. */
  at(index: number | UInt): V {
    if (typeof index !== "number") {
      const words = this.elements.map((element) => netsOf(element));
      const nets = selectWord(currentModule().gates(), indexNets(index, this.length, "the index"), words);
      return wrap(computed(this.elements[0][WIRING].layout, nets)) as V;
    }
    if (index in this.elements) return this.elements[index];
    throw designError(
      `${describeValue(this)} has no element ${showHostValue(index)}`,
      `Its elements run from 0 to ${this.length - 1}.`,
    );
  }

  /** Assigns the element that `index` picks, and leaves the others as they are. */
  assignAt(index: UInt, source: Source<V>): void {
    const lines = currentModule()
      .gates()
      .decode(indexNets(index, this.length, "the index"), this.length, 1);
    this.elements.forEach((element, at) => when(unsignedOf([lines[at]]), () => assignValue(element, source)));
  }
}

/** The value of the class that the wiring's layout calls for. */
export function wrap(wiring: Wiring): Value {
  const classes: Record<Layout["kind"], new (wiring: Wiring) => Value> = {
    unsigned: UInt,
    signed: SInt,
    enum: EnumValue,
    bundle: BundleValue,
    array: Vec,
  };
  return new classes[wiring.layout.kind](wiring);
}
