import {
  array,
  type Bit,
  bitsFor,
  bundle,
  constant,
  defineModule,
  enumeration,
  input,
  instance,
  type Io,
  type Module,
  mux,
  output,
  register,
  select,
  type Shape,
  type UInt,
  when,
} from "latchwork";
import { firstHigh, registerFile, selectOneHot } from "latchwork/parts";
import { wordOf } from "../../shared/circuits/words.js";
import { type CommonDataBusParameters, OPERATIONS, stationsOf } from "./parameters.js";
import { isTagged, listen, Station, type Tagged } from "./station.js";
import { Adder, MultiplierDivider, type Unit } from "./units.js";

type PlacedStation = { readonly tag: UInt; readonly ports: Io<ReturnType<typeof Station>["ports"]> };

/** Gives a new instruction to a unit's first free station, and the unit its first ready one. It returns the new tag, or 0. */
function serve(unit: Io<Unit["ports"]>, stations: readonly PlacedStation[], isWanted: Bit): UInt {
  const issues = firstHigh(stations.map(({ ports }) => ports.isOccupied.not())).map((isFree) => isFree.and(isWanted));
  const chosen = firstHigh(stations.map(({ ports }) => ports.isReady));
  const from = (lines: readonly Bit[], field: (station: PlacedStation) => UInt): UInt =>
    selectOneHot(stations.map((station, at) => [lines[at], field(station)]));
  for (const [at, { ports }] of stations.entries()) {
    ports.issue.assign(issues[at]);
    ports.start.assign(chosen[at].and(unit.accepts));
  }
  unit.first.assign({ tag: from(chosen, ({ tag }) => tag), value: from(chosen, ({ ports }) => ports.a) });
  unit.second.assign(from(chosen, ({ ports }) => ports.b));
  unit.inverse.assign(from(chosen, ({ ports }) => ports.isInverse));
  return from(issues, ({ tag }) => tag);
}

export function CommonDataBus(sizes: CommonDataBusParameters): Module {
  const { width, registers, buffers } = sizes;
  const names = stationsOf(sizes);
  const tagBits = bitsFor(names[0].tag + 1);
  const shape: Shape<Tagged> = bundle({ tag: tagBits, value: width });
  const sourceBits = bitsFor(Math.max(registers, buffers));
  const ports = {
    valid: input(1),
    operation: input(enumeration(OPERATIONS)),
    target: input(bitsFor(registers)),
    source: input(sourceBits),
    fromBuffer: input(1),
    fill: input(1),
    fillBuffer: input(bitsFor(buffers)),
    fillValue: input(width),
    issued: output(1),
    bus: output(shape),
    occupied: output(names.length),
    F: output(array(registers, shape)),
  };
  return defineModule("CommonDataBus", ports, (io) => {
    const buffered = registerFile("FLB", width, { count: buffers });
    buffered.write({ enable: io.fill, index: io.fillBuffer, value: io.fillValue });

    // An instruction reads the registers as this cycle's broadcast leaves them, so it cannot miss its tag.
    const held = Array.from({ length: registers }, (_, at) => register(`F${at}`, shape, { reset: 0 }));
    const heard = held.map((each) => constant(shape, listen(each, io.bus)));
    const indexAmong = (count: number): UInt => io.source.truncate(bitsFor(count));
    const isPast = (count: number): Bit => io.source.shr(bitsFor(count)).any();
    const fromBuffer = constant(shape, { tag: 0, value: mux(isPast(buffers), 0, buffered.read(indexAmong(buffers))) });
    const fromRegister = mux(isPast(registers), 0, select(indexAmong(registers), heard));
    const first = select(io.target, heard).named("first");
    const second = mux(io.fromBuffer, fromBuffer, fromRegister).named("second");

    const inverse = io.operation.is("Subtract", "Divide");
    const stations = names.map(({ name, unit, tag }) => ({
      unit,
      tag: constant(tagBits, tag),
      ports: instance(name, Station(tag, shape, width), { first, second, inverse, bus: io.bus }),
    }));
    const multiplier = instance("multiplier", MultiplierDivider(shape, sizes));
    const adder = instance("adder", Adder(shape, sizes), { busIsTaken: isTagged(multiplier.result) });
    const [adding, multiplying] = ["add", "multiply"].map((kind) => stations.filter(({ unit }) => unit === kind));
    const newTag = serve(adder, adding, io.valid.and(io.operation.is("Add", "Subtract")))
      .or(serve(multiplier, multiplying, io.valid.and(io.operation.is("Multiply", "Divide"))))
      .named("newTag");
    const results = [multiplier.result, adder.result];
    io.bus.assign(selectOneHot(firstHigh(results.map(isTagged)).map((wins, at) => [wins, results[at]])));

    // A load needs no station: it copies its source's value, or the tag that the source waits for.
    const loads = io.valid.and(io.operation.is("Load"));
    for (const [at, each] of held.entries()) {
      each.assign(heard[at]);
      when(io.target.eq(at), () => {
        when(loads, () => each.assign(second)).elseWhen(newTag.msb(), () => each.tag.assign(newTag));
      });
    }
    io.issued.assign(loads.or(newTag.msb()));
    io.occupied.assign(wordOf(stations.map(({ ports }) => ports.isOccupied)));
    io.F.assign(held);
  });
}
