import { showHostValue } from "../netlist/errors.js";
import { patternToBits, toPattern } from "../netlist/integers.js";
import { HIGH, LOW, type Net } from "../netlist/logic.js";
import { suggestNames } from "../netlist/spelling.js";
import { atCaller, designError } from "./caller.js";
import { currentModule, type ModuleBuild } from "./module-build.js";
import { describeLayout, type Layout, partsOf, sameLayout } from "./shape.js";

/** What a value is made of. It hides behind a symbol so that a bundle's fields may have any name. */
export interface Wiring {
  readonly layout: Layout;
  readonly nets: readonly Net[];
  /** The module whose nets these are; none for a constant. */
  readonly owner?: ModuleBuild;
  readonly name?: string;
}

export const WIRING = Symbol("wiring");

/** The lint rule recognises signals by this property. */
declare const latchworkSignal: unique symbol;

/** Anything that a circuit carries. */
export abstract class Value {
  declare readonly [latchworkSignal]: true;
  /** @internal */ readonly [WIRING]: Wiring;

  /** @internal */
  constructor(wiring: Wiring) {
    this[WIRING] = wiring;
  }

  /** Drives this wire or output, or sets this register's next value. Each kind of value says what it takes. */
  abstract assign(source: unknown): void;

  /** Gives the value a name, so that it can be probed and shows in waveforms. */
  named(name: string): this {
    const module = currentModule();
    const wiring = { ...this[WIRING], nets: netsOf(this), owner: module, name };
    module.addSignal(name, wiring.layout, wiring.nets, "wire");
    return like(this, wiring);
  }

  /** @internal */
  [Symbol.toPrimitive](): never {
    throw designError(
      `${describeValue(this)} is a signal, and JavaScript's operators cannot work on it`,
      "Use its methods: a.add(b) for a + b, a.eq(1) for a == 1, a.and(b) for a & b.",
    );
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Signal ${describeValue(this)}`;
  }
}

/** A value of the same class as `model` on other nets. */
export function like<V extends Value>(model: V, wiring: Wiring): V {
  return new (model.constructor as new (wiring: Wiring) => V)(wiring);
}

/** The wiring of a value that has just been computed in the current module. */
export function computed(layout: Layout, nets: readonly Net[]): Wiring {
  return { layout, nets, owner: nets.every((net) => net <= HIGH) ? undefined : currentModule() };
}

export function describeValue(value: Value): string {
  const { name, layout } = value[WIRING];
  return `${name === undefined ? "a value" : `"${name}"`} (${describeLayout(layout)})`;
}

const LITERAL_CURE = "A literal has no width here: write constant(width, value).";
const CURES_BY_TYPE: Readonly<Record<string, string>> = {
  boolean: "JavaScript's ===, ! and && give booleans, not hardware: use a.eq(b), a.not() and a.and(b).",
  undefined: "One bit of a signal is .bit(i), and an element of an array is .at(i).",
  function: "A method needs its brackets, as in a.not().",
  number: LITERAL_CURE,
  bigint: LITERAL_CURE,
};

/** Channels are made of values, so their class cannot be imported here. */
export const isChannel = (found: unknown): found is { readonly name: string } =>
  typeof found === "object" && found !== null && "req" in found && "protocol" in found;

export function notASignal(subject: string, found: unknown): Error {
  if (isChannel(found))
    return designError(
      `${subject} needs a signal, not the channel "${found.name}"`,
      "Its value is its .data. To choose between channels, use selectInput() or selectOutput().",
    );
  return designError(`${subject} needs a signal, not ${showHostValue(found)}`, CURES_BY_TYPE[typeof found]);
}

/** A value's nets, once it is known to belong to the module being built. */
export function netsOf(value: Value, subject: string = "this operation"): readonly Net[] {
  if (!(value instanceof Value)) throw notASignal(subject, value);
  const { owner, nets } = value[WIRING];
  if (owner && owner !== currentModule()) {
    throw designError(
      `${describeValue(value)} belongs to module ${owner.moduleName}, not to this one`,
      "Pass it through a port.",
    );
  }
  return nets;
}

/** The net of a one-bit condition. */
export function bitOf(value: Value, subject: string): Net {
  const nets = netsOf(value, subject);
  if (nets.length === 1) return nets[0];
  throw designError(
    `${subject} needs 1 bit, but was given ${describeValue(value)}`,
    "Say what is meant: .any(), .eq(n) or .bit(i).",
  );
}

export function mismatchCure(wanted: Layout, found: Layout): string {
  const isNumber = (layout: Layout): boolean => layout.kind === "unsigned" || layout.kind === "signed";
  if (wanted.kind === "bundle" && found.kind === "bundle") {
    const [order, given] = [wanted, found].map(({ fields }) => fields.map(([name]) => name));
    const isShuffled = order.join() !== given.join() && order.toSorted().join() === given.toSorted().join();
    if (isShuffled) return `Write its fields in the order ${order.join(", ")}.`;
  }
  if (!isNumber(wanted) || !isNumber(found)) return "Convert it with .asUnsigned() or cast(shape, bits).";
  if (found.width > wanted.width)
    return `Narrow it with .truncate(${wanted.width}) or .slice(high, low), or widen the other side.`;
  if (found.width < wanted.width) return `Widen it with .extend(${wanted.width}), or narrow the other side.`;
  return `Convert it with ${wanted.kind === "signed" ? ".asSigned()" : ".asUnsigned()"}.`;
}

function netsOfParts(layout: Layout, source: object, subject: string): Net[] {
  const parts = partsOf(layout);
  const keys = parts.map((part) => part.key);
  if (layout.kind === "array" && (source as unknown[]).length !== layout.length) {
    throw designError(`${subject} needs ${layout.length} elements, not ${(source as unknown[]).length}`);
  }
  const extra = Object.keys(source).find((key) => layout.kind === "bundle" && !keys.includes(key));
  if (extra !== undefined) throw designError(`${subject} has no field "${extra}"`, suggestNames(extra, keys, "fields"));
  return parts.flatMap((part) =>
    netsFor(part.layout, (source as Record<string, unknown>)[part.key], `"${part.key}" of ${subject}`),
  );
}

/** The nets of a signal or a literal that must have exactly this layout. Nothing is cut, widened or recast. */
export function netsFor(layout: Layout, source: unknown, subject: string): readonly Net[] {
  if (source instanceof Value) {
    const found = source[WIRING].layout;
    if (sameLayout(layout, found)) return netsOf(source);
    throw designError(
      `${subject} needs ${describeLayout(layout)}, but was given ${describeValue(source)}`,
      mismatchCure(layout, found),
    );
  }
  switch (layout.kind) {
    case "enum":
      if (typeof source === "string" && Object.hasOwn(layout.codes, source))
        return patternToBits(BigInt(layout.codes[source]), layout.width);
      throw designError(
        `${subject} has no member ${showHostValue(source)}`,
        suggestNames(String(source), Object.keys(layout.codes), "members"),
      );
    case "array":
    case "bundle":
      if (source === 0) return new Array<Net>(layout.width).fill(LOW);
      if (typeof source === "object" && source !== null) return netsOfParts(layout, source, subject);
      throw designError(`${subject} needs ${describeLayout(layout)}, but was given ${showHostValue(source)}`);
    default:
      if (typeof source !== "number" && typeof source !== "bigint") throw notASignal(subject, source);
      return patternToBits(
        atCaller(() => toPattern(source, layout.width, layout.kind === "signed", subject)),
        layout.width,
      );
  }
}

/** Like `netsFor`, for a value that must be known before the circuit runs. */
export function constantFor(layout: Layout, source: unknown, subject: string): readonly Net[] {
  const nets = netsFor(layout, source, subject);
  if (nets.every((net) => net <= HIGH)) return nets;
  throw designError(`${subject} must be a constant`, "To load a signal, assign it inside when().");
}

export function assignValue(target: Value, source: unknown): void {
  const { layout, name } = target[WIRING];
  const subject = name === undefined ? "the target" : `"${name}"`;
  currentModule().assign(netsOf(target), netsFor(layout, source, subject), subject);
}

/** What `V.assign` accepts: a `V`, or a literal of its shape. */
export type Source<V> = V | (V extends { assign(source: infer S): void } ? S : never);
