import { defineModule, type Module, output, recordPorts, unused } from "latchwork";
import { DECODED_PORTS } from "../decoded-ports.js";
import { againstGshare } from "./hybrid.js";
import type { BpvpParameters } from "./parameters.js";
import { valuePath } from "./value-path.js";

export function Bpvp(parameters: BpvpParameters): Module {
  const { valueIndexBits, valueTagBits, valueBits, registerBits, hybrid, indexBits } = parameters;
  const pc = Math.max(valueIndexBits + valueTagBits, hybrid ? indexBits : 0);
  const widths = { pc, value: valueBits, register: registerBits };
  const ports = { ...recordPorts([...DECODED_PORTS, "prediction"], widths), confident: output(1) };

  return defineModule("Bpvp", ports, (io) => {
    const { outcome, isConfident } = valuePath(parameters, io);
    io.confident.assign(isConfident);
    if (hybrid) {
      const train = io.valid.and(io.kind.is("conditional"));
      io.prediction.assign(againstGshare(parameters, { pc: io.pc, train, taken: io.taken }, outcome));
    } else {
      // The value path alone learns nothing from a branch.
      unused(io.kind, io.taken);
      io.prediction.assign(outcome);
    }
  });
}
