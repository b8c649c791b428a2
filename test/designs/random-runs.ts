import { Random } from "latchwork";
import { expect } from "vitest";

/** Runs random programs from random states, at the least sizes and the usual ones. Each must halt without an error. */
export function randomRuns(processor, Model, randomProgram, count) {
  const random = new Random(5);
  return Array.from({ length: count }, (_, index) => {
    const parameters = index % 4 === 3 ? { codeBits: 8, dataBits: 6 } : { codeBits: 12, dataBits: 12 };
    const text = randomProgram(random, parameters, 100);
    const program = processor.assemble(text, { parameters });
    const names = Object.keys(new Model(program, parameters).registers());
    const runs = Array.from({ length: 3 }, () => {
      const model = new Model(program, parameters, {
        registers: Object.fromEntries(names.map((name) => [name, random.bits(name[0] === "B" ? 1 : 32)])),
        memory: Uint8Array.from({ length: 2 ** parameters.dataBits }, () => random.word()),
      });
      const steps = [model.step()];
      while (steps.at(-1).stop === undefined && !steps.at(-1).error && steps.length < 3000) steps.push(model.step());
      expect({ stop: steps.at(-1).stop, error: steps.at(-1).error }, text).toEqual({ stop: 0, error: undefined });
      return steps;
    });
    const words = runs[0].map(({ address }) => program.code[program.addresses.indexOf(address)]);
    return { text, program, steps: runs[0], words };
  });
}
