import {
  bitsFor,
  bundle,
  constant,
  defineModule,
  enumeration,
  input,
  instance,
  type Module,
  output,
  register,
  select,
  vec,
  when,
} from "latchwork";
import { registerFile, selectOneHot } from "latchwork/parts";
import { wordOf } from "../../shared/circuits/words.js";
import { FUNCTIONS } from "./blocks/functions.js";
import { offerShape, Unit } from "./blocks/unit.js";
import { VectorRegister } from "./blocks/vector-register.js";
import { aBitsOf, LATENCIES, OPERATIONS, type UnitName, type VectorChainParameters } from "./parameters.js";

export function VectorChain(sizes: VectorChainParameters): Module {
  const { width, elements, registers } = sizes;
  const names = Object.keys(LATENCIES) as UnitName[];
  const number = bitsFor(registers);
  const ports = {
    valid: input(1),
    operation: input(enumeration(OPERATIONS)),
    ...{ i: input(number), j: input(number), k: input(number), a: input(number) },
    scalar: input(1),
    immediate: input(width),
    issued: output(1),
    entering: output(names.length),
    leaving: output(names.length),
    awaited: output(registers),
    result: output(bundle(Object.fromEntries(names.map((name) => [name, width])))),
  };
  return defineModule("VectorChain", ports, (io) => {
    const { operation, i, j, k, scalar } = io;

    // A unit copies these as it starts, so setting one never has to wait.
    const scalars = registerFile("S", width, { count: registers });
    const addresses = registerFile("A", aBitsOf(width), { count: registers });
    const length = register("VL", bitsFor(elements), { reset: 0 });
    scalars.write({ enable: io.valid.and(operation.is("SetS")), index: i, value: io.immediate });
    addresses.write({
      enable: io.valid.and(operation.is("SetA")),
      index: i,
      value: io.immediate.truncate(aBitsOf(width)),
    });
    when(io.valid.and(operation.is("SetLength")), () => length.assign(io.immediate.truncate(length.width)));
    const last = length.sub(1);

    const isVector = operation.is("SetLength", "SetA", "SetS").not();
    const writes = isVector.and(operation.is("Store", "StoreWhere").not());
    const readsJ = isVector.and(operation.ne("Load"), scalar.not());
    const readsK = isVector.and(operation.is("Load", "Store", "ShiftLeft", "ShiftRight").not());

    const vectors = Array.from({ length: registers }, (_, at) =>
      instance(`V${at}`, VectorRegister(sizes), {
        read: io.issued.and(readsJ.and(j.eq(at)).or(readsK.and(k.eq(at)))),
        reserve: io.issued.and(writes, i.eq(at)),
        last,
      }),
    );
    const named = { s: scalars.read(j), a: addresses.read(io.a) };
    const offer = constant(offerShape(sizes), { operation, i, j, k, scalar, writes, last, ...named });
    const operands = vec(vectors.map(({ operand }) => operand));
    const wanted = names.map((name) => operation.is(...FUNCTIONS[name].operations));
    const units = names.map((name, at) =>
      instance(name, Unit(name, sizes), { start: io.issued.and(wanted[at]), offer, operands }),
    );

    const [readable, free] = [vectors.map(({ isReadable }) => isReadable), vectors.map(({ isFree }) => isFree)];
    const waits = wordOf([
      ...units.map(({ isBusy }, at) => isBusy.and(wanted[at])),
      readsJ.and(select(j, readable).not()),
      readsK.and(select(k, readable).not()),
      writes.and(select(i, free).not()),
    ]).any();
    io.issued.assign(io.valid.and(waits.not()));

    for (const [at, vector] of vectors.entries()) {
      const arrives = units.map(({ leaving, target }) => leaving.and(target.eq(at)));
      vector.write.assign(wordOf(arrives).any());
      vector.writesLast.assign(selectOneHot(units.map(({ isLast }, unit) => [arrives[unit], isLast])));
      vector.data.assign(selectOneHot(units.map(({ result }, unit) => [arrives[unit], result])));
    }
    io.entering.assign(wordOf(units.map(({ entering }) => entering)));
    io.leaving.assign(wordOf(units.map(({ leaving }) => leaving)));
    io.awaited.assign(wordOf(vectors.map(({ isAwaited }) => isAwaited)));
    for (const [at, name] of names.entries()) io.result[name].assign(units[at].result);
  });
}
