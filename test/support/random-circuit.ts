import {
  cell,
  clockInput,
  concat,
  constant,
  defineModule,
  input,
  instance,
  latch,
  mux,
  output,
  ram,
  Random,
  register,
  resetInput,
  unused,
  when,
  wire,
} from "latchwork";

const WIDTH = 3;

function randomExpression(random, pool, depth = 2) {
  if (depth === 0) return random.chance(0.05) ? constant(WIDTH, random.below(8)) : random.pick(pool);
  const [a, b] = [randomExpression(random, pool, depth - 1), randomExpression(random, pool, depth - 1)];
  const bit = () => random.pick(pool).bit(random.below(WIDTH));
  return random.pick([
    () => a.add(b),
    () => a.xor(b.rotate(1)),
    () => a.and(b).not(),
    () => mux(bit(), a, b),
    () => concat(a.lt(b), b.parity(), bit()),
    () => cell.nand(a, b, random.pick(pool)),
    () => cell.nor(a, cell.xnor(a, b, random.pick(pool), random.pick(pool))),
  ])();
}

const Child = (seed) =>
  defineModule("Child", { a: input(WIDTH), b: input(WIDTH), y: output(WIDTH), through: output(WIDTH) }, (io) => {
    io.y.assign(randomExpression(new Random(seed), [io.a, io.b]));
    io.through.assign(concat(io.a.bit(0), io.a.bit(0), io.y.bit(1)));
    unused(io.b);
  });

/**
 * Registers, latches, memories and instances on two clocks. A `wild` one also has clocks, enables and resets that
 * come from any signal at all, so it has races that only the order of updates within an instant decides.
 */
export function randomCircuit(seed, { wild = false, memories = true, latches = true } = {}) {
  const ports = {
    fast: clockInput(),
    slow: clockInput(),
    rst: resetInput(),
    a: input(WIDTH),
    b: input(WIDTH),
    y: output(12 * WIDTH),
  };
  return defineModule(`Random${seed}`, ports, (io) => {
    const random = new Random(seed);
    const clocks = wild ? [io.fast, io.slow] : [io.fast];
    const later = Array.from({ length: 4 }, (_, index) => wire(`later${index}`, WIDTH));
    const pool = [io.a, io.b, ...later];
    const bit = () => random.pick(pool).bit(random.below(WIDTH));
    const expression = () => randomExpression(random, pool, 1 + random.below(2));
    const clock = () =>
      wild && random.chance(0.5)
        ? random.pick([bit, () => random.pick(clocks).and(bit()), () => io.slow.not()])()
        : random.pick(clocks);
    const edge = () => (wild ? random.pick(["rising", "falling"]) : "rising");
    const initial = () => random.below(8);
    const registers = [];
    const makers = {
      register(name) {
        const options = { clock: clock(), edge: edge(), initial: initial(), resetKind: random.pick(["sync", "async"]) };
        const value = register(name, WIDTH, random.chance(0.6) ? { ...options, reset: initial() } : options);
        when(bit(), () => value.assign(expression())).elseWhen(bit(), () => value.assign(expression()));
        registers.push(value);
        return value;
      },
      latches(name) {
        const enable = clock();
        const master = latch(`${name}Master`, WIDTH, { enable, activeLow: true, initial: initial() });
        const slave = latch(`${name}Slave`, WIDTH, {
          enable,
          initial: initial(),
          reset: random.chance(0.3) ? initial() : undefined,
        });
        master.assign(expression());
        slave.assign(master.add(1));
        registers.push(slave);
        return wild ? random.pick([master, slave]) : slave;
      },
      memory(name) {
        const memory = ram(name, WIDTH, { depth: 5 + random.below(4), initial });
        for (let port = random.below(3); port > 0; port--)
          memory.write(expression(), expression(), { clock: clock(), edge: edge(), enable: bit() });
        return memory.read(memory.read(expression()));
      },
      child(name) {
        const child = instance(name, Child(1 + random.below(3)), { a: expression(), b: expression() });
        return child.y.xor(child.through);
      },
      overridden: (name) =>
        cell.flipFlop(clock(), expression(), { name, clear: bit().and(bit()), preset: bit().and(bit()), initial: 1 }),
    };
    const kinds = [
      "register",
      "child",
      ...(latches ? ["latches"] : []),
      ...(memories ? ["memory"] : []),
      ...(wild ? ["overridden"] : []),
    ];
    const made = Array.from({ length: 12 }, (_, index) => {
      pool.push(makers[index === 0 ? "register" : random.pick(kinds)](`part${index}`));
      return pool.at(-1);
    });
    for (const each of later) each.assign(random.pick(registers));
    io.y.assign(concat(...made));
    unused(io.a, io.b);
  });
}
