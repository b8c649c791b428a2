import {
  cell,
  type CellOptions,
  clockInput,
  concat,
  defineModule,
  input,
  type Module,
  output,
  resetInput,
  type UInt,
} from "latchwork";
import { earleLatch } from "latchwork/parts";
import type { EarlePipeParameters } from "./parameters.js";

/** One gate deep. The top bit has no neighbour, so a buffer keeps it in step with the others. */
function grayCode(value: UInt, gate: CellOptions): UInt {
  const top = cell.buf(value.msb(), gate);
  return value.width === 1
    ? top
    : concat(top, cell.xor(value.slice(value.width - 2, 0), value.slice(value.width - 1, 1), gate));
}

export function EarlePipe({ stages, width, gateDelay, logicLevels }: EarlePipeParameters): Module {
  const ports = {
    // The pulse lies midway between Cotten's bounds, and opens as each cycle's data arrives.
    clk: clockInput({
      period: (logicLevels + 4) * gateDelay,
      phase: 0,
      pulseWidth: 2 * gateDelay + Math.floor((logicLevels * gateDelay) / 2),
    }),
    resetN: resetInput({ activeLow: true }),
    data: input(width),
    result: output(width),
  };
  return defineModule("EarlePipe", ports, (io) => {
    const gate = { delay: gateDelay };
    const clocks = { enable: io.clk, enableNot: cell.not(io.clk, { name: "clkBar", delay: 0 }) };
    let value: UInt = io.data;
    for (let stage = 0; stage < stages; stage++) {
      for (let level = 0; stage > 0 && level < logicLevels; level++)
        value = level % 2 === 0 ? grayCode(value, gate) : cell.not(value.rotate(1), gate);
      // The reset is one more factor of the product, so it adds no gate to the path.
      value = earleLatch(`stage${stage}`, [[value, io.resetN.repeat(width)]], { ...clocks, ...gate });
    }
    io.result.assign(value);
  });
}
