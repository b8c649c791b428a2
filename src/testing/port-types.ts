// A module's ports as a test sees them, for the type checker.
import type { BundleValue, Vec } from "../dsl/aggregates.js";
import type { Channel } from "../dsl/channels.js";
import type { Direction, Io, Module, Port, Ports } from "../dsl/module.js";
import type { Token } from "../gatesim/handshakes/tokens.js";
import type { Model } from "./recording.js";

/** Outside the language, a bundle or an array is its leaves: `request_address`, `data_0`. */
type FlatNames<Name extends string, V> = V extends { readonly width: number } | { is(...members: never[]): unknown }
  ? Name
  : V extends Vec<infer Element>
    ? FlatNames<`${Name}_${number}`, Element>
    : V extends BundleValue<infer Fields>
      ? { [K in keyof Fields & string]: FlatNames<`${Name}_${K}`, Fields[K]> }[keyof Fields & string]
      : Name;

/** A channel's acknowledge goes against its tokens. */
type WireNames<Name extends string, V, Own extends Direction, D extends Direction> =
  V extends Channel<infer Data>
    ? Own extends D
      ? `${Name}_req` | (Data extends undefined ? never : FlatNames<`${Name}_data`, Data>)
      : `${Name}_ack`
    : Own extends D
      ? FlatNames<Name, V>
      : never;

/** The flat names of the ports that have one of the directions `D`. */
export type PortNames<P extends Ports, D extends Direction> = string extends keyof P
  ? string
  : { [K in keyof P & string]: WireNames<K, Io<P>[K], P[K]["direction"], D> }[keyof P & string];

type TokenOf<V> =
  V extends Channel<infer Data>
    ? [Data] extends [undefined]
      ? bigint
      : "" extends FlatNames<"", Data>
        ? bigint
        : { readonly [Name in FlatNames<"", Data> as Name extends `_${infer Leaf}` ? Leaf : never]: bigint }
    : never;

/** The tokens of the channels that have the direction `D`, by name. */
export type Tokens<P extends Ports, D extends Direction> = string extends keyof P
  ? Record<string, Token>
  : { [K in keyof P & string as P[K] extends Port<D, Channel> ? K : never]: TokenOf<Io<P>[K]> };

/** The flat names of the inputs that are not channels, clocks or resets. */
type PlainInputs<P extends Ports> = {
  [K in keyof P & string]: P[K] extends Port<"input">
    ? Io<P>[K] extends Channel
      ? never
      : FlatNames<K, Io<P>[K]>
    : never;
}[keyof P & string];

/** A model whose inputs have the names and types of a module's, as in `ModelOf<typeof Adder>`. */
export type ModelOf<M> =
  M extends Module<infer P>
    ? string extends keyof P
      ? Model
      : Model<Readonly<Record<PlainInputs<P>, bigint> & Tokens<P, "input">>>
    : Model;
