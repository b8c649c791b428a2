import { join } from "node:path";
import { cell, concat, defineModule, input, output, Random, simulate } from "latchwork";
import { expect, test } from "vitest";
import { scratch } from "../support/helpers.js";
import { seeds } from "../support/observe.js";
import { parseVcd } from "../support/vcd.js";

const INPUTS = 4;
const FUNCTIONS = {
  and: (bits) => Number(bits.every(Boolean)),
  nor: (bits) => Number(!bits.some(Boolean)),
  xor: (bits) => bits.reduce((a, b) => a ^ b),
  delayLine: ([bit]) => bit,
};

/** Delays that are all alike, that differ, and that lie on both sides of the timing wheel's reach. */
const DELAY_CHOICES = [[100], [1, 2, 3, 31, 32, 33, 90], [5, 16_383, 16_384, 16_385, 40_000]];

function randomGates(random, delays) {
  return Array.from({ length: 40 }, (_, index) => {
    const kind = random.pick(["and", "nor", "xor", "xor", "delayLine"]);
    const count = kind === "delayLine" ? 1 : 2 + random.below(5);
    const inputs = Array.from({ length: count }, () => random.below(INPUTS + index));
    return { kind, inputs, rise: random.pick(delays), fall: random.pick(delays) };
  });
}

/** A plain simulator, written from the definitions of inertial and transport delay. Gives each gate's changes. */
function plainWaveforms(gates, stimulus) {
  const values = new Array(INPUTS).fill(0);
  const evaluate = ({ kind, inputs }) => FUNCTIONS[kind](inputs.map((net) => values[net]));
  for (const gate of gates) values.push(evaluate(gate));
  const waves = gates.map((_, index) => [[0, `${values[INPUTS + index]}`]]);
  const queues = gates.map(() => []);
  const waiting = [...stimulus];
  for (let now; (now = Math.min(...[waiting, ...queues].map((queue) => queue[0]?.time ?? Infinity))) < Infinity;) {
    queues.forEach((queue, index) => {
      while (queue[0]?.time === now) values[INPUTS + index] = queue.shift().value;
      if (`${values[INPUTS + index]}` !== waves[index].at(-1)[1]) waves[index].push([now, `${values[INPUTS + index]}`]);
    });
    const react = (gate, index) => {
      const [queue, value] = [queues[index], evaluate(gate)];
      if (value === (queue.at(-1)?.value ?? values[INPUTS + index])) return;
      if (gate.kind !== "delayLine" && queue.length > 0) queue.pop();
      else queue.push({ value, time: Math.max(now + (value ? gate.rise : gate.fall), queue.at(-1)?.time ?? 0) });
    };
    gates.forEach(react);
    // A test sets its inputs after whatever else happens at that time.
    if (waiting[0]?.time !== now) continue;
    const { value } = waiting.shift();
    for (let bit = 0; bit < INPUTS; bit++) values[bit] = (value >> bit) & 1;
    gates.forEach(react);
  }
  return waves;
}

test.each(seeds(24))("every change in random network %i comes when a plain simulator has it", (seed) => {
  const random = new Random(seed);
  const delays = DELAY_CHOICES[seed % DELAY_CHOICES.length];
  const gates = randomGates(random, delays);
  const Network = defineModule("Network", { a: input(INPUTS), y: output(gates.length) }, (io) => {
    const nets = Array.from({ length: INPUTS }, (_, bit) => io.a.bit(bit));
    gates.forEach(({ kind, inputs, rise, fall }, index) => {
      const [pins, name] = [inputs.map((net) => nets[net]), `g${index}`];
      nets.push(
        kind === "delayLine"
          ? cell.delayLine(pins[0], { rise, fall }, { name })
          : cell[kind](...pins, { name, delay: { rise, fall } }),
      );
    });
    io.y.assign(concat(...nets.slice(INPUTS)));
  });
  let time = 0;
  const stimulus = Array.from({ length: 60 }, () => ({
    time: (time += random.pick([random.pick(delays), 1 + random.below(3 * delays.at(-1))])),
    value: random.below(2 ** INPUTS),
  }));
  const vcd = join(scratch(), "run.vcd");
  const sim = simulate(Network, { vcd });
  for (const step of stimulus) {
    sim.advance(step.time - sim.time);
    sim.set({ a: step.value });
  }
  sim.settle();
  sim.close();
  const { variables } = parseVcd(vcd);
  const expected = plainWaveforms(gates, stimulus);
  expect(gates.map((_, index) => variables[`Network.g${index}`])).toEqual(expected);
  expect(expected.flat().length).toBeGreaterThan(200);
});
