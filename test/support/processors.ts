import { Random } from "latchwork";

/** The options of seeded runs that between them cover both delay models, with 30% spread. */
export const spreadRun = (seed) => ({ seed, spread: 30, delays: seed % 3 === 0 ? "generic" : "unit" });

export const randomProgramFor = (processor, randomProgram, parameters, seed, length) =>
  processor.assemble(randomProgram(new Random(seed), processor.resolve(parameters), length), { parameters });

export const ascending = (values) => values.toSorted((a, b) => Number(a - b));

/** Hades with and without forwarding. The tests share these, since each takes seconds to elaborate. */
export const SLOW_HADES = [true, false].map((forwarding) => ({ forwarding, multiplyDelay: 30_000 }));

/** The values of a program's data under each label, before it runs. */
export const dataOf = ({ data, dataItems }) =>
  Object.fromEntries(
    dataItems.map(({ name, address, count }) => [name, [...new Int32Array(data.buffer, address, count)].map(BigInt)]),
  );
