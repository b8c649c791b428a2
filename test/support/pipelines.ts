// Drivers and plain references for the pipeline designs' tests.
import { compareWithModel, elaborate, simulate } from "latchwork";
import { OPERATIONS } from "../../designs/pipelines/vector-chain/parameters.js";

export const range = (count) => Array.from({ length: count }, (_, at) => at);

const netlists = new Map();

/** Each size is elaborated only once. */
export function netlistOf(design, parameters = {}) {
  const key = JSON.stringify([design.name, design.resolve(parameters)]);
  if (!netlists.has(key)) netlists.set(key, elaborate(design.circuit(parameters)));
  return netlists.get(key);
}

export function started(design, parameters = {}, engine = undefined) {
  const sim = simulate(netlistOf(design, parameters), { engine });
  sim.reset();
  return sim;
}

export function firstFailure(design, parameters, cycles, { engine = "compiled", seed = 1 } = {}) {
  const options = { stimulus: design.stimulus(parameters, seed), cycles, engine };
  const { firstMismatch, firstViolation } = compareWithModel(
    netlistOf(design, parameters),
    design.model(parameters),
    options,
  );
  return firstMismatch?.report ?? firstViolation?.message;
}

export function randomTable(random, segments, steps, density) {
  const rows = range(segments).map(() => range(steps).map(() => (random.chance(density) ? "X" : ".")));
  rows[0][0] = "X";
  return rows.map((row) => row.join("")).join("/");
}

/** Runs a program on a machine with `valid` and `issued`. `watch` sees every clock. It returns the clocks of issue. */
export function runProgram(sim, program, isIdle, watch = (_clock) => {}) {
  const issues = [];
  let clock = 0;
  while (issues.length < program.length || !isIdle()) {
    if (clock - (issues.at(-1) ?? 0) > 1000) throw new Error("the machine is stuck");
    sim.set(issues.length < program.length ? { valid: 1, ...program[issues.length] } : { valid: 0 });
    if (sim.get("issued")) issues.push(clock);
    watch(clock++);
    sim.tick();
  }
  return issues;
}

export const vectorOp = (operation, fields = {}) => ({
  operation,
  i: 0,
  j: 0,
  k: 0,
  a: 0,
  scalar: 0,
  immediate: 0,
  ...fields,
});

export const runVectors = (sim, program, watch = undefined) =>
  runProgram(sim, program, () => sim.get("awaited") + sim.get("entering") === 0n, watch);

/** Runs a random program of integer operations on the gates, and an element at a time on plain arrays. */
export function vectorsBothWays(sim, { width, elements, registers, addressBits }, random, count) {
  const memory = range(2 ** addressBits).map(() => random.bits(width));
  sim.loadMemory("memory.words", memory);
  const [V, S, A] = [
    range(registers).map(() => range(elements).map(() => 0n)),
    range(registers).fill(0n),
    range(registers).fill(0n),
  ];
  const program = range(count).map(() => {
    const operation = random.pick([...OPERATIONS.filter((name) => !name.startsWith("Float")), "Load", "Load"]);
    const [i, j, k, a] = range(4).map(() => random.below(registers));
    const immediate = { SetLength: BigInt(1 + random.below(elements)), SetA: BigInt(random.below(width + 2)) }[
      operation
    ];
    return { operation, i, j, k, a, scalar: random.chance(0.2), immediate: immediate ?? random.bits(width) };
  });
  let length = elements;
  for (const { operation, i, j, k, a, scalar, immediate } of program) {
    if (operation === "SetLength") length = Number(immediate);
    else if (operation === "SetA") A[i] = immediate;
    else if (operation === "SetS") S[i] = immediate;
    else
      for (const at of range(length)) {
        const [x, y, address] = [scalar ? S[j] : V[j][at], V[k][at], (Number(A[a]) + at) % memory.length];
        const integers = { Add: x + y, Subtract: x - y, Multiply: x * y, And: x & y, Or: x | y, Xor: x ^ y };
        const result = { ...integers, ShiftLeft: x << A[a], ShiftRight: x >> A[a], Load: memory[address] }[operation];
        if (result !== undefined) V[i][at] = BigInt.asUintN(width, result);
        else if (operation === "Store" || y & 1n) memory[address] = x;
      }
  }
  runVectors(sim, program);
  const read = (name, words) => words.map((_, at) => sim.readMemory(name, at));
  return {
    gates: { V: V.map((words, at) => read(`V${at}.words`, words)), memory: read("memory.words", memory) },
    plain: { V, memory },
  };
}

/** Multiplies two random matrices on the gates, a strip of a row at a time, and counts what enters the two units. */
export function matrixProduct(sim, { width, elements }, random, n) {
  const [A, B] = range(2).map(() => range(n).map(() => range(n).map(() => random.bits(width))));
  sim.loadMemory("memory.words", B.flat());
  const program = [];
  for (let first = 0; first < n; first += elements)
    for (const row of range(n)) {
      program.push(vectorOp("SetLength", { immediate: Math.min(elements, n - first) }));
      for (const term of range(n)) {
        // The loads, products and sums each take two registers by turns, so that one term need not wait for the last.
        const [loaded, product, sum] = [term % 2, 2 + (term % 2), 4 + (term % 2)];
        program.push(
          vectorOp("SetA", { immediate: term * n + first }),
          vectorOp("SetS", { immediate: A[row][term] }),
          vectorOp("Load", { i: loaded }),
          vectorOp("Multiply", { i: term === 0 ? sum : product, scalar: 1, k: loaded }),
          ...(term === 0 ? [] : [vectorOp("Add", { i: sum, j: sum ^ 1, k: product })]),
        );
      }
      program.push(vectorOp("SetA", { immediate: (n + row) * n + first }), vectorOp("Store", { j: 4 + ((n - 1) % 2) }));
    }
  let [operations, clocks] = [0, 0];
  runVectors(sim, program, () => {
    const entering = Number(sim.get("entering"));
    [operations, clocks] = [operations + ((entering >> 1) & 1) + ((entering >> 5) & 1), clocks + 1];
  });
  const gates = range(n * n).map((at) => sim.readMemory("memory.words", n * n + at));
  const plain = A.flatMap((row) =>
    range(n).map((column) =>
      BigInt.asUintN(
        width,
        row.reduce((sum, each, term) => sum + each * B[term][column], 0n),
      ),
    ),
  );
  return { operations, rate: operations / clocks, gates, plain };
}

/** The same for the common data bus. It also counts the results that overtook an older instruction's. */
export function busBothWays(sim, { width, registers, buffers }, random, count) {
  const buffered = range(buffers).map(() => random.bits(width) >> BigInt(random.pick([0, 0, width >> 1])));
  sim.loadMemory("FLB", buffered);
  const F = range(registers).map((at) => sim.get(`F_${at}_value`));
  const program = range(count).map(() => {
    const [operation, fromBuffer] = [
      random.pick(["Load", "Add", "Add", "Subtract", "Multiply", "Divide"]),
      random.chance(0.5),
    ];
    const [target, source] = [random.below(registers), random.below(fromBuffer ? buffers : registers)];
    const [x, y] = [F[target], (fromBuffer ? buffered : F)[source]];
    const results = { Load: y, Add: x + y, Subtract: x - y, Multiply: x * y, Divide: y === 0n ? -1n : x / y };
    F[target] = BigInt.asUintN(width, results[operation]);
    return { operation, target, source, fromBuffer };
  });
  const inFlight = [];
  let overtakes = 0;
  runProgram(
    sim,
    program,
    () => sim.get("occupied") === 0n,
    () => {
      const position = inFlight.indexOf(sim.get("bus_tag"));
      if (position >= 0) inFlight.splice(position, 1);
      if (position > 0) overtakes++;
      if (sim.probe("newTag")) inFlight.push(sim.probe("newTag"));
    },
  );
  return { gates: F.map((_, at) => sim.get(`F_${at}_value`)), plain: F, overtakes };
}

/** The least and the greatest error of the divider's quotients, in units of their last place. */
export function divisionErrors(sim, { width, rounds, segments }, pairs) {
  let [least, greatest] = [Infinity, -Infinity];
  for (const [dividend, divisor] of pairs) {
    sim.set({ start: 1, dividend, divisor });
    sim.tick();
    sim.set({ start: 0 });
    sim.tick(rounds * segments + 1);
    if (!sim.get("done")) throw new Error("the divider is late");
    const [quotient, places] = [sim.get("quotient"), BigInt(width) - sim.get("exponent")];
    // The exact quotient is from 1/2 up to 2, so that its last place is also a bound on its relative error.
    const exact = (dividend << places) / divisor;
    if (dividend > 0n && ![1n, 2n, 3n].includes(exact >> BigInt(width - 1))) throw new Error("the exponent is wrong");
    const error = Number(quotient * divisor - (dividend << places)) / Number(divisor);
    [least, greatest] = [Math.min(least, error), Math.max(greatest, error)];
  }
  return { least, greatest };
}

/** The tolerance as the divider's README states it. */
export function divisionTolerance({ width, rounds, guardBits }) {
  const above = (2 * rounds) / 2 ** guardBits;
  return { above, below: 1 + 2 ** (width + 1 - 2 ** rounds) + above };
}

export const everyDivision = (width) =>
  range(2 ** width).flatMap((dividend) =>
    range(2 ** width - 1).map((divisor) => [BigInt(dividend), BigInt(divisor + 1)]),
  );
