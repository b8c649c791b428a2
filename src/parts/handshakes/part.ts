// Places a handshake part. Each is an instance, so that deadlocks, waveforms and measures name it.
import type { Bit } from "../../dsl/bits.js";
import { type Channel, channel, channelInput, channelOutput } from "../../dsl/channels.js";
import { constant, shapeOf } from "../../dsl/combine.js";
import { instance } from "../../dsl/instance.js";
import { defineModule, input, type Port } from "../../dsl/module.js";
import { bundle } from "../../dsl/shape.js";
import { assignValue, type Value } from "../../dsl/value.js";
import type { PartKind } from "../../gatesim/handshakes/parts.js";
import type { Protocol } from "../../netlist/netlist.js";
import { checkInput } from "./checks.js";

export type Data = Value | undefined;

/** `Count` channels: a tuple if the count is a literal up to 64, and otherwise a list. */
export type Channels<V extends Data, Count extends number> = number extends Count
  ? Channel<V>[]
  : Count extends unknown
    ? Repeated<Channel<V>, Count>
    : never;

type Repeated<T, Count extends number, SoFar extends T[] = []> = SoFar["length"] extends Count
  ? SoFar
  : SoFar["length"] extends 64
    ? T[]
    : Repeated<T, Count, [...SoFar, T]>;

export function channelFor<V extends Data>(name: string, data: V, protocol?: Protocol): Channel<V> {
  return (data ? channel(name, shapeOf(data), { protocol }) : channel(name, { protocol })) as Channel<V>;
}

export function inputFor<V extends Data>(data: V, protocol?: Protocol): Port<"input", Channel<V>> {
  const port = data ? channelInput(shapeOf(data), { protocol }) : channelInput({ protocol });
  return port as Port<"input", Channel<V>>;
}

export function outputFor<V extends Data>(data: V, protocol?: Protocol): Port<"output", Channel<V>> {
  const port = data ? channelOutput(shapeOf(data), { protocol }) : channelOutput({ protocol });
  return port as Port<"output", Channel<V>>;
}

export function bundleOf(keys: readonly string[], values: readonly Data[]): Data {
  const fields = values.flatMap((value, index) => (value ? [[keys[index], value] as const] : []));
  if (fields.length === 0) return undefined;
  const shape = bundle(Object.fromEntries(fields.map(([key, value]) => [key, shapeOf(value)])));
  return constant(shape, Object.fromEntries(fields));
}

/** Drives the sender's wires of a channel. */
export function offer<V extends Data>(to: Channel<V>, request: Bit, data: V): void {
  to.req.assign(request);
  if (to.data) assignValue(to.data, data);
}

export interface PartSpec<In extends Data, Out extends Data> {
  readonly kind: PartKind;
  /** Several are the ports `in0`, `in1` and so on, and likewise the outputs. */
  readonly inputs: readonly Channel<In>[];
  /** For each output, something of the shape of its data. */
  readonly outputs: readonly Out[];
  readonly protocols?: readonly [input: Protocol, output: Protocol];
}

const numbered = (name: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => (count === 1 ? name : `${name}${index}`));

/** Places a part. `extras` are plain signals that its body needs from outside. */
export function placePart<In extends Data, Out extends Data, Extras extends Record<string, Value>>(
  name: string,
  { kind, inputs, outputs, protocols: [inward, outward] = ["fourPhase", "fourPhase"] }: PartSpec<In, Out>,
  extras: Extras,
  body: (inputs: Channel<In>[], outputs: Channel<Out>[], extras: Extras) => void,
): Channel<Out>[] {
  const [inputNames, outputNames] = [numbered("in", inputs.length), numbered("out", outputs.length)];
  const ports: Record<string, Port> = {};
  inputs.forEach(({ data }, index) => (ports[inputNames[index]] = inputFor(data, inward)));
  for (const [key, value] of Object.entries(extras)) ports[key] = input(shapeOf(value));
  outputs.forEach((data, index) => (ports[outputNames[index]] = outputFor(data, outward)));
  const pick = <T>(io: Readonly<Record<string, unknown>>, names: readonly string[]): T[] =>
    names.map((key) => io[key] as T);
  const module = defineModule(kind, ports, (io) =>
    body(pick(io, inputNames), pick(io, outputNames), io as unknown as Extras),
  );
  const connections = { ...Object.fromEntries(inputs.map((each, index) => [inputNames[index], each])), ...extras };
  return pick(instance(name, module, connections), outputNames);
}

/** A part with one input and one output, which carry the same data. */
export function placeInLine<V extends Data>(
  name: string,
  kind: PartKind,
  from: Channel<V>,
  body: (input: Channel<V>, output: Channel<V>) => void,
  protocols: readonly [Protocol, Protocol] = ["fourPhase", "fourPhase"],
): Channel<V> {
  checkInput(name, from, protocols[0]);
  const spec = { kind, inputs: [from], outputs: [from.data], protocols };
  return placePart(name, spec, {}, ([inner], [output]) => body(inner, output))[0];
}
