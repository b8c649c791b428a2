import { Random, simulate, syntheticBranches } from "latchwork";

/** The predictions for a list of `[pc, taken]`, as text such as "TNNT". */
export const PREDICTIONS = {
  model(predictor, sizes, branches) {
    const model = predictor.start(sizes);
    return branches.map(([pc, taken]) => [model.predict(pc) ? "T" : "N", model.update(pc, taken)][0]).join("");
  },
  gates(predictor, sizes, branches) {
    const sim = simulate(predictor.circuit(sizes));
    const { width } = sim.netlist.ports.find(({ name }) => name === "pc");
    sim.reset();
    sim.set({ valid: 1 });
    const { prediction } = sim.run(branches.length, {
      pc: branches.map(([pc]) => pc % 2 ** width),
      taken: branches.map(([, taken]) => Number(taken)),
    });
    return Array.from(prediction, (bit) => "NT"[bit]).join("");
  },
};

export const repeated = (times, branches) => new Array(times).fill(branches).flat();
export const outcomesAt = (pc, letters) => [...letters].map((letter) => [pc, letter === "T"]);

export function someBranches(count, pcWidth = 12, seed = 1) {
  const branches = syntheticBranches(new Random(seed), pcWidth);
  return Array.from({ length: count }, () => branches.next().value);
}

export const traceText = (branches) =>
  branches.map(({ pc, taken }) => `${(4 * pc).toString(16)} ${taken ? "t" : "n"}\n`).join("");

export function someRecords(endless, count) {
  return Array.from({ length: count }, () => endless.next().value);
}

export async function recordsIn(trace, most = Infinity) {
  const all = [];
  for await (const records of trace.records()) {
    for (const record of records) if (all.push(record) === most) return all;
  }
  return all;
}
