// Prints the microseconds of the things that a test does most, and of a bare stack capture to set beside one of them.
import { defineModule, elaborate, input, output, register, simulate, when } from "latchwork";

function microseconds(count, action) {
  const times = [0, 1, 2, 3, 4].map(() => {
    const start = performance.now();
    action(count);
    return (1000 * (performance.now() - start)) / count;
  });
  return times.sort((a, b) => a - b)[2];
}

const Sum = defineModule("Sum", { enable: input(1), amount: input(16), total: output(16) }, (io) => {
  const total = register("sum", 16, { reset: 0 });
  when(io.enable, () => total.assign(total.add(io.amount)));
  io.total.assign(total);
});

const Chain = (length) =>
  defineModule("Chain", { a: input(1), b: input(1), y: output(1) }, (io) => {
    let [x, y] = [io.a, io.b];
    for (let link = 0; link < length; link++) [x, y] = [x.xor(y), x];
    io.y.assign(x);
  });

const sim = simulate(Sum);
sim.reset();
const step = microseconds(100_000, (count) => {
  for (let cycle = 0; cycle < count; cycle++) {
    sim.set({ enable: 1, amount: cycle & 0xffff });
    sim.tick();
    sim.get("total");
  }
});
const operator = microseconds(20_000, (count) => elaborate(Chain(count)));
const stack = microseconds(20_000, (count) => {
  for (let made = 0; made < count; made++) void new Error().stack;
});
console.log(JSON.stringify({ step, operator, stack }));
