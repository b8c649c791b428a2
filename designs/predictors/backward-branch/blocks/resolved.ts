import { defineModule, type Module, mux, output, recordPorts } from "latchwork";
import { conditionComparator, gshareTable } from "latchwork/parts";
import { rivalGshare } from "../../rival-gshare.js";
import type { BackwardBranchParameters } from "../parameters.js";
import { loopTable, stepped } from "./loop-table.js";

/** It sees no registers: each operand is taken to be one step on from the visit before. */
export function ResolvedLoops(parameters: BackwardBranchParameters): Module {
  const ports = recordPorts(["pc", "target", "condition", "valueA", "valueB", "taken", "prediction"], {
    value: parameters.valueBits,
  });

  return defineModule("ResolvedLoops", { ...ports, answered: output(1) }, (io) => {
    const branch = { train: io.valid, pc: io.pc, target: io.target, taken: io.taken };
    const entry = loopTable(parameters, branch, [io.valueA, io.valueB]);
    const [a, b] = entry.values.map((value, at) => stepped(value, entry.oldSteps[at]));
    const guess = conditionComparator(io.condition, a, b).named("guess");
    io.answered.assign(entry.isRegistered);
    io.prediction.assign(mux(io.answered, guess, gshareTable("gshare", rivalGshare(parameters), branch).prediction));
    entry.update(io.answered, guess);
  });
}
