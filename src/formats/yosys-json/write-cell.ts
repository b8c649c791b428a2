import { Cell, CellFlag, Pin } from "../../netlist/cells.js";
import { bitsToText, HIGH, LOW, type Net, UNKNOWN } from "../../netlist/logic.js";
import { cellPath } from "../../netlist/names.js";
import type { Netlist } from "../../netlist/netlist.js";
import { cElementParameters } from "../yosys-cells/our-cells.js";
import type { JsonConstants } from "./format.js";

/** A cell in Yosys's terms. */
export interface YosysCell {
  readonly type: string;
  readonly parameters?: JsonConstants;
  /** The parameters of a black box. Yosys refuses to pass it any, so they travel as attributes. */
  readonly settings?: JsonConstants;
  readonly inputs: Record<string, ArrayLike<Net>>;
  readonly outputs: Record<string, ArrayLike<Net>>;
}

/** Yosys takes a space or a control character in a name for damage. */
export const yosysName = (name: string): string => name.replace(/[\s\p{Cc}]/gu, "_");

/** Yosys's gates have two inputs, so wider ones are its word-level reductions. A NAND is "not all ones". */
const WIDE_GATES: Readonly<Record<string, string>> = {
  and: "$reduce_and",
  or: "$reduce_or",
  xor: "$reduce_xor",
  xnor: "$reduce_xnor",
  nor: "$logic_not",
  nand: "$ne",
};

function gate(name: string, pins: Int32Array, Y: Int32Array): YosysCell {
  const type = `$_${name.toUpperCase()}_`;
  if (!(name in WIDE_GATES)) return { type, inputs: { A: pins }, outputs: { Y } };
  if (pins.length === 2) return { type, inputs: { A: [pins[0]], B: [pins[1]] }, outputs: { Y } };
  const parameters = { A_SIGNED: 0, A_WIDTH: pins.length, Y_WIDTH: 1 };
  if (name !== "nand") return { type: WIDE_GATES[name], parameters, inputs: { A: pins }, outputs: { Y } };
  return {
    type: WIDE_GATES[name],
    parameters: { ...parameters, B_SIGNED: 0, B_WIDTH: pins.length },
    inputs: { A: pins, B: pins.map(() => HIGH) },
    outputs: { Y },
  };
}

function storage(isLatch: boolean, inverted: boolean, pins: Int32Array, Q: Int32Array): YosysCell {
  const [family, polarity] = [isLatch ? "DLATCH" : "DFF", inverted ? "N" : "P"];
  const [clear, preset] = [pins[Pin.clear], pins[Pin.preset]];
  const inputs = { [isLatch ? "E" : "C"]: [pins[Pin.clock]], D: [pins[Pin.data]] };
  if (clear === LOW && preset === LOW) return { type: `$_${family}_${polarity}_`, inputs, outputs: { Q } };
  if (clear !== LOW && preset !== LOW)
    return { type: `$_${family}SR_${polarity}PP_`, inputs: { ...inputs, S: [preset], R: [clear] }, outputs: { Q } };
  return {
    type: `$_${family}_${polarity}P${clear === LOW ? 1 : 0}_`,
    inputs: { ...inputs, R: [clear === LOW ? preset : clear] },
    outputs: { Q },
  };
}

function memory(netlist: Netlist, cell: number): YosysCell {
  const { width, depth, addressWidth, contents } = netlist.memoryShapeOf(cell);
  const { reads, writes } = netlist.memoryPortsOf(cell);
  const mask = (bits: readonly boolean[]): string => bitsToText(bits.map(Number)) || "0";
  const zeros = (count: number): string => "0".repeat(Math.max(1, count));
  // Yosys wants at least one bit in a mask, but none in these if nothing reads the memory.
  const unset = "x".repeat(reads.length * width);
  const beats = writes.flatMap((port, index) =>
    writes.map((other, at) => at < index && other.clock === port.clock && other.falling === port.falling),
  );
  return {
    type: "$mem_v2",
    parameters: {
      MEMID: `\\${yosysName(cellPath(netlist, cell))}`,
      SIZE: depth,
      OFFSET: 0,
      ABITS: addressWidth,
      WIDTH: width,
      INIT: contents ? bitsToText(contents) : "x".repeat(width * depth),
      RD_PORTS: reads.length,
      RD_CLK_ENABLE: zeros(reads.length),
      RD_CLK_POLARITY: zeros(reads.length),
      RD_TRANSPARENCY_MASK: zeros(reads.length * writes.length),
      RD_COLLISION_X_MASK: zeros(reads.length * writes.length),
      RD_WIDE_CONTINUATION: zeros(reads.length),
      RD_CE_OVER_SRST: zeros(reads.length),
      RD_ARST_VALUE: unset,
      RD_SRST_VALUE: unset,
      RD_INIT_VALUE: unset,
      WR_PORTS: writes.length,
      WR_CLK_ENABLE: mask(writes.map(() => true)),
      WR_CLK_POLARITY: mask(writes.map((port) => !port.falling)),
      WR_PRIORITY_MASK: mask(beats),
      WR_WIDE_CONTINUATION: zeros(writes.length),
    },
    inputs: {
      RD_CLK: reads.map(() => UNKNOWN),
      RD_EN: reads.map(() => HIGH),
      RD_ARST: reads.map(() => LOW),
      RD_SRST: reads.map(() => LOW),
      RD_ADDR: reads.flatMap((port) => port.address),
      WR_CLK: writes.map((port) => port.clock),
      WR_EN: writes.flatMap((port) => port.data.map(() => port.enable)),
      WR_ADDR: writes.flatMap((port) => port.address),
      WR_DATA: writes.flatMap((port) => port.data),
    },
    outputs: { RD_DATA: netlist.outputsOf(cell) },
  };
}

/** A bus is a plain connection for each driver, all onto one net. Other cells that Yosys lacks are black boxes to it. */
export function toYosysCells(netlist: Netlist, cell: number): YosysCell[] {
  if (netlist.kindOf(cell) !== Cell.bus) return [toYosysCell(netlist, cell)];
  const parameters = { A_SIGNED: 0, A_WIDTH: 1, Y_WIDTH: 1 };
  return Array.from(netlist.inputsOf(cell), (net) => ({
    type: "$pos",
    parameters,
    inputs: { A: [net] },
    outputs: { Y: netlist.outputsOf(cell) },
  }));
}

function toYosysCell(netlist: Netlist, cell: number): YosysCell {
  const [pins, Y] = [netlist.inputsOf(cell), netlist.outputsOf(cell)];
  const inverted = netlist.hasFlag(cell, CellFlag.invertedClock);
  const kind = netlist.kindOf(cell);
  switch (kind) {
    case Cell.mux:
      return { type: "$_MUX_", inputs: { S: [pins[0]], B: [pins[1]], A: [pins[2]] }, outputs: { Y } };
    case Cell.triState:
      return { type: "$_TBUF_", inputs: { E: [pins[0]], A: [pins[1]] }, outputs: { Y } };
    case Cell.flipFlop:
    case Cell.latch:
      return storage(kind === Cell.latch, inverted, pins, Y);
    case Cell.memory:
      return memory(netlist, cell);
    case Cell.delayLine:
      return { type: "latchwork_delay_line", inputs: { a: pins }, outputs: { y: Y } };
    case Cell.mutex:
      return { type: "latchwork_mutex", inputs: { a: pins }, outputs: { y: Y } };
    case Cell.cElement: {
      const inputs = pins.subarray(Pin.preset + 1);
      const settings = {
        ...cElementParameters(netlist.cells.details[cell]!.cElement!),
        INITIAL: bitsToText([netlist.cells.initial[cell]]),
      };
      return {
        type: `latchwork_c_element_${inputs.length}`,
        settings,
        inputs: { clear: [pins[Pin.clear]], preset: [pins[Pin.preset]], a: inputs },
        outputs: { y: Y },
      };
    }
    case Cell.assertion:
      return {
        type: "latchwork_assertion",
        settings: { FALLING: Number(inverted) },
        inputs: { clock: [pins[0]], condition: [pins[1]] },
        outputs: {},
      };
    default:
      return gate(netlist.kindNameOf(cell), pins, Y);
  }
}
